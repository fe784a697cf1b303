-- The trace that is shown, and the current step. Each way of showing it draws
-- from this one state.
local client = require('maudelens.client')
local config = require('maudelens.config')
local properties = require('maudelens.properties')

local M = {}

---@class maudelens.Column
---@field term string
---@field values string[]
---@field pinned? boolean whether the term is a place in the state; nil for a column of the trace itself

---@class maudelens.Shown
---@field trace maudelens.Trace
---@field step integer from 1
---@field entered? boolean whether the cursor has been taken to a step
---@field columns maudelens.Column[]
---@field unfolded boolean whether what follows the violation is shown
---@field only? string the rule or object whose steps the trace buffer lists
---@field encoding 'utf-8'|'utf-16'|'utf-32'

---@type maudelens.Shown?
M.shown = nil

-- Counts fetches, so that an answer that was overtaken is dropped.
local fetches = 0

---The steps that were fetched last. They may be many, so an edit does not fetch them again.
---@type {version: string, steps: table[], columns?: maudelens.Column[]}?
local known

function M.redraw()
  require('maudelens.inline').draw(M.shown)
  require('maudelens.view').draw(M.shown)
  require('maudelens.state').follow(M.shown)
end

function M.hide()
  fetches, M.shown, known = fetches + 1, nil, nil
  require('maudelens.loclist').clear()
  M.redraw()
end

---@param shown maudelens.Shown
---@return {uri: string, id: string, trace: integer}
function M.ref(shown)
  return { uri = shown.trace.uri, id = shown.trace.id, trace = shown.trace.trace }
end

---Puts locations in place of the numbers of sites, and cuts the trace at its violation.
---@param view table the server's answer
---@param unfolded boolean
---@return maudelens.Trace
local function prepare(view, unfolded)
  if view.packed then
    known = { version = view.version, steps = require('maudelens.packed').steps(view.packed), columns = view.columns }
    view.packed = nil
  end
  view.steps, view.columns = assert(known).steps, assert(known).columns
  local sites = vim.tbl_map(function(site)
    return site ~= vim.NIL and site or nil
  end, view.sites)
  for _, step in ipairs(view.steps) do
    step.rule, step.strategy = sites[step.rule_site], sites[step.strategy_site]
  end
  local last = view.steps[view.violation + 1] --[[@as maudelens.Step?]]
  if last and last.label ~= '' and not unfolded then
    view.hidden, view.loopStart = #view.steps - view.violation, -1
    view.steps = vim.list_slice(view.steps, 1, view.violation)
    table.insert(view.steps, { label = '', values = last.values, pieces = last.pieces })
  end
  return view
end

---@param ref maudelens.PropertyRef|{trace?: integer}
---@param on_trace fun(trace?: maudelens.Trace, server: vim.lsp.Client)
local function fetch(ref, on_trace)
  fetches = fetches + 1
  local number = fetches
  local unfolded = M.shown ~= nil and M.shown.trace.id == ref.id and M.shown.unfolded
  local params = { uri = ref.uri, id = ref.id, trace = ref.trace, form = 'steps', known = known and known.version }
  client.request('maudelens/traceView', ref.uri, params, function(view, server)
    if number == fetches then
      on_trace(view and prepare(view, unfolded), server)
    end
  end)
end

---Fetches one of a property's traces, by default the first, and shows it.
---@param ref maudelens.PropertyRef|{trace?: integer}
---@param on_shown? fun()
function M.show(ref, on_shown)
  fetch(ref, function(trace, server)
    if not trace then
      return config.notify('this property has no trace')
    end
    local before = M.shown ---@type maudelens.Shown?
    if before and before.trace.id ~= trace.id then
      before = nil
    end
    M.shown = {
      trace = trace,
      step = before and before.trace.trace == trace.trace and math.min(before.step, #trace.steps) or 1,
      columns = vim.list_slice(trace.columns or {}),
      unfolded = before and before.unfolded or false,
      entered = before and before.entered,
      only = before and before.only,
      encoding = server.offset_encoding,
    }
    require('maudelens.loclist').fill(M.shown)
    M.redraw()
    for _, column in ipairs(before and not trace.stale and before.columns or {}) do
      if column.pinned ~= nil then
        M.add_column(column.term, column.pinned)
      end
    end
    if on_shown then
      on_shown()
    else
      require('maudelens.inline').make_room(M.shown)
    end
  end)
end

---Brings the shown trace in line with its property after an edit.
---@param uri string
function M.follow(uri)
  local shown = M.shown
  if not shown or shown.trace.uri ~= uri then
    return
  end
  local property = properties.find(shown.trace)
  -- A check that is kept in the file takes its trace to a new id.
  local heir = vim.iter(properties.list(uri)):find(function(other)
    return other.label == shown.trace.label and other.hasTrace
  end)
  if heir and not property then
    M.show({ uri = uri, id = heir.id })
  elseif not property or not property.hasTrace and property.status ~= 'running' then
    M.hide()
  elseif property.status == 'stale' or property.status == 'running' then
    if not shown.trace.stale then
      fetches, shown.trace.stale = fetches + 1, true
      require('maudelens.loclist').clear()
      M.redraw()
    end
  elseif shown.trace.stale then
    M.show({ uri = uri, id = shown.trace.id })
  end
end

---Takes the shown trace to the new name of its file. The server's next list brings its new locations.
---@param move lsp.FileRename
function M.follow_move(move)
  if M.shown and M.shown.trace.uri == move.oldUri then
    M.shown.trace.uri, M.shown.trace.stale = move.newUri, true
  end
end

---Calls back with the shown trace once its locations fit the text as it is now.
---@param use fun(shown: maudelens.Shown)
function M.with_locations(use)
  local shown = M.shown
  if not shown then
    config.notify('no trace is shown; check a property first')
  elseif shown.trace.stale then
    config.notify('the trace is out of date; check the property again', vim.log.levels.WARN)
  elseif not require('maudelens.inline').outdated() then
    use(shown)
  else
    fetch(shown.trace, function(trace)
      if trace then
        shown.trace = trace
        require('maudelens.loclist').fill(shown)
        require('maudelens.inline').draw(shown) -- only places in the source have changed
        M.with_locations(use)
      end
    end)
  end
end

---Draws the trace again, since a buffer has opened that may hold some of its rules.
function M.show_in_new_buffer()
  local shown = M.shown --[[@as maudelens.Shown?]]
  if shown and not shown.trace.stale then
    M.with_locations(require('maudelens.inline').draw)
  end
end

---The step some way after or before another. Past the last, a loop starts again.
---@param trace maudelens.Trace
---@param step integer
---@param distance integer
---@return integer
function M.step_from(trace, step, distance)
  local target, first = step + distance, trace.loopStart + 1
  if target > #trace.steps and first > 0 then
    return first + (target - first) % (#trace.steps - first + 1)
  end
  return math.max(1, math.min(target, #trace.steps))
end

---Makes a step the current one, and brings its rule into view.
---@param step integer
function M.select(step)
  M.with_locations(function(shown)
    shown.step, shown.entered = math.max(1, math.min(step, #shown.trace.steps)), true
    require('maudelens.inline').reveal(shown, 'rule')
    require('maudelens.inline').draw_step(shown)
    require('maudelens.view').follow(shown)
    require('maudelens.state').follow(shown)
    require('maudelens.loclist').follow(shown)
  end)
end

---@param what {term?: string, place?: string}
---@param use fun(shown: maudelens.Shown, result: {values: string[], changing?: integer[]})
local function evaluate(what, use)
  local shown = M.shown
  if not shown then
    return config.notify('no trace is shown; check a property first')
  elseif what.place == '' then
    return config.notify('there is no object or field here')
  end
  client.request('maudelens/evaluate', shown.trace.uri, vim.tbl_extend('force', M.ref(shown), what), function(result)
    use(shown, result)
  end)
end

---Adds a column with a term's value in each state, which %t stands for, or with what is at a place.
---@param term string
---@param pinned? boolean
function M.add_column(term, pinned)
  evaluate({ [pinned and 'place' or 'term'] = term }, function(shown, result)
    table.insert(shown.columns, { term = term, values = result.values, pinned = pinned == true })
    M.redraw()
  end)
end

---Pins a place as a column, or unpins it.
---@param place string
function M.pin(place)
  for i, column in ipairs(M.shown and M.shown.columns or {}) do
    if column.pinned and column.term == place then
      table.remove(M.shown.columns, i)
      return M.redraw()
    end
  end
  M.add_column(place, true)
end

---Goes to the last step before the current one that changed a place.
---@param place string
function M.back(place)
  evaluate({ place = place }, function(shown, result)
    local found = vim.iter(result.changing or {}):rfind(function(index)
      return index + 1 < shown.step
    end)
    if found then
      M.select(found + 1)
    else
      config.notify('no earlier step changes ' .. place)
    end
  end)
end

---Shows the property's next trace. After the last, it asks for another counterexample.
---@param shown maudelens.Shown
---@param distance 1|-1
function M.show_other(shown, distance)
  local ref = M.ref(shown)
  ref.trace = math.max(ref.trace + distance, 0)
  if ref.trace < #shown.trace.titles then
    return M.show(ref)
  end
  client.request('maudelens/anotherTrace', ref.uri, ref, function(other)
    M.show(other)
  end)
end

return M
