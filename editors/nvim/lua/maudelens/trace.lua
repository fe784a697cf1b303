-- The trace that is shown, and the current step. Each way of showing it draws
-- from this one state.
local client = require('maudelens.client')
local config = require('maudelens.config')
local properties = require('maudelens.properties')

local M = {}

---@class maudelens.Column
---@field term string
---@field values string[]

---@class maudelens.Shown
---@field trace maudelens.Trace
---@field step integer from 1
---@field columns maudelens.Column[]
---@field folded boolean whether unchanged parts of states are left out
---@field encoding 'utf-8'|'utf-16'|'utf-32'

---@type maudelens.Shown?
M.shown = nil

-- Counts fetches, so that an answer that was overtaken is dropped.
local fetches = 0

function M.redraw()
  require('maudelens.inline').draw(M.shown)
  require('maudelens.view').draw(M.shown)
end

function M.hide()
  fetches, M.shown = fetches + 1, nil
  require('maudelens.loclist').clear()
  M.redraw()
end

---@param ref maudelens.PropertyRef
---@param on_trace fun(trace?: maudelens.Trace, server: vim.lsp.Client)
local function fetch(ref, on_trace)
  fetches = fetches + 1
  local number = fetches
  client.request('maudelens/trace', ref.uri, { uri = ref.uri, id = ref.id }, function(trace, server)
    if number == fetches then
      on_trace(trace, server)
    end
  end)
end

---Fetches a property's trace and shows it.
---@param ref maudelens.PropertyRef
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
      step = before and math.min(before.step, #trace.steps) or 1,
      columns = {},
      folded = before and before.folded or false,
      encoding = server.offset_encoding,
    }
    require('maudelens.loclist').fill(M.shown)
    M.redraw()
    for _, column in ipairs(before and not trace.stale and before.columns or {}) do
      M.add_column(column.term)
    end
    if on_shown then
      on_shown()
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
    M.show(shown.trace)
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
        M.redraw()
        M.with_locations(use)
      end
    end)
  end
end

---Draws the trace again, since a buffer has opened that may hold some of its rules.
function M.show_in_new_buffer()
  local shown = M.shown --[[@as maudelens.Shown?]]
  if shown and not shown.trace.stale then
    M.with_locations(M.redraw)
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
    shown.step = math.max(1, math.min(step, #shown.trace.steps))
    require('maudelens.inline').reveal(shown, 'rule')
    require('maudelens.inline').draw_step(shown)
    require('maudelens.view').follow(shown)
    require('maudelens.loclist').follow(shown)
  end)
end

---Adds a column with a term's value in each state, which %t stands for.
---@param term string
function M.add_column(term)
  local shown = M.shown
  if not shown then
    return config.notify('no trace is shown; check a property first')
  end
  local params = { uri = shown.trace.uri, id = shown.trace.id, term = term }
  client.request('maudelens/evaluate', params.uri, params, function(result)
    table.insert(shown.columns, { term = term, values = result.values })
    M.redraw()
  end)
end

return M
