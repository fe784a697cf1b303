-- Shows the trace in the source: as virtual lines under the property, as step
-- numbers on the rules, and as highlights and values for the current step.
local client = require('maudelens.client')
local config = require('maudelens.config')
local properties = require('maudelens.properties')
local tables = require('maudelens.table')

local M = {}

local numbers = vim.api.nvim_create_namespace('maudelens.steps')
local current = vim.api.nvim_create_namespace('maudelens.current')

-- A rule lists no more of its steps than this.
local most_numbers = 8

---Each buffer that the trace points into, with its changedtick when drawn.
---@type table<integer, integer>
local marked = {}

---@type maudelens.Table
local layout

---Reports whether an edit may have moved what the trace points at.
---@return boolean
function M.outdated()
  for buffer, tick in pairs(marked) do
    if vim.api.nvim_buf_is_loaded(buffer) and vim.b[buffer].changedtick ~= tick then
      return true
    end
  end
  return false
end

---@param namespace integer
local function clear(namespace)
  for buffer in pairs(marked) do
    if vim.api.nvim_buf_is_valid(buffer) then
      vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
    end
  end
end

---@class maudelens.Area
---@field buffer integer
---@field row integer
---@field column integer
---@field end_row integer
---@field end_column integer

---@param shown maudelens.Shown
---@param location? lsp.Location
---@return maudelens.Area? area if its buffer is loaded
local function area_of(shown, location)
  local buffer = location and client.buffer(location.uri)
  if not location or not buffer then
    return nil
  end
  marked[buffer] = marked[buffer] or vim.b[buffer].changedtick
  local row, column = client.place(buffer, location.range.start, shown.encoding)
  local end_row, end_column = client.place(buffer, location.range['end'], shown.encoding)
  return { buffer = buffer, row = row, column = column, end_row = end_row, end_column = end_column }
end

---@param shown maudelens.Shown
local function draw_numbers(shown)
  ---@type table<lsp.Location, {location: lsp.Location, steps: integer[]}> the steps of a rule share its location
  local rules = {}
  for number, step in ipairs(shown.trace.steps) do
    if step.rule then
      rules[step.rule] = rules[step.rule] or { location = step.rule, steps = {} }
      table.insert(rules[step.rule].steps, number)
    end
  end
  for _, rule in pairs(rules) do
    local area = area_of(shown, rule.location)
    if area then
      local chunks = { { #rule.steps == 1 and '◂ step' or '◂ steps', 'MaudeStepNumber' } }
      for _, number in ipairs(vim.list_slice(rule.steps, 1, most_numbers)) do
        local in_loop = shown.trace.loopStart >= 0 and number > shown.trace.loopStart
        chunks[#chunks + 1] = { ' ' .. number, in_loop and 'MaudeLoop' or 'MaudeStepNumber' }
      end
      if #rule.steps > most_numbers then
        chunks[#chunks + 1] = { (' and %d more'):format(#rule.steps - most_numbers), 'MaudeMuted' }
      end
      vim.api.nvim_buf_set_extmark(area.buffer, numbers, area.row, 0, { virt_text = chunks })
    end
  end
end

---The table under the property, as a window of steps around the current one.
---@param shown maudelens.Shown
local function draw_table(shown)
  local property, count = properties.find(shown.trace), #shown.trace.steps
  local area = property and area_of(shown, { uri = shown.trace.uri, range = property.range })
  local size = math.min(config.options.inline_steps or 0, count)
  if not property or not area or size == 0 then
    return
  end
  local first = math.max(1, math.min(shown.step - math.floor(size / 2), count - size + 1))
  local lines = {
    { { '  ' .. shown.trace.explanation, property.passed and 'MaudeHolds' or 'MaudeViolated' } },
    { { '  ' .. layout.header, 'MaudeMuted' } },
  }
  for i, line in ipairs(layout.legend) do
    table.insert(lines, 1 + i, { { '  ' .. line, 'MaudeMuted' } })
  end
  if first > 1 then
    lines[#lines + 1] = { { ('     ⋮ %d earlier'):format(first - 1), 'MaudeMuted' } }
  end
  for number = first, first + size - 1 do
    lines[#lines + 1] = { { number == shown.step and '▶ ' or '  ', 'MaudeStepNumber' }, unpack(layout.row(number)) }
  end
  if first + size <= count then
    lines[#lines + 1] = { { ('     ⋮ %d later (:Maude trace)'):format(count - first - size + 1), 'MaudeMuted' } }
  end
  vim.api.nvim_buf_set_extmark(area.buffer, current, area.end_row, 0, { virt_lines = lines })
end

---@param area maudelens.Area
---@param group string
local function highlight(area, group)
  local options = { end_row = area.end_row, end_col = area.end_column, hl_group = group }
  vim.api.nvim_buf_set_extmark(area.buffer, current, area.row, area.column, options)
end

---Adds phrases to the last of some lines, and to further ones where the window ends.
---@param lines maudelens.Chunk[][]
---@param phrases maudelens.Chunk[][]
---@param indent string
---@param buffer integer
local function fill(lines, phrases, indent, buffer)
  local window = vim.fn.getwininfo(vim.fn.bufwinid(buffer))[1]
  local room = window and window.width - window.textoff or vim.o.columns
  for i, phrase in ipairs(phrases) do
    if i > 1 and vim.api.nvim_strwidth(tables.text(lines[#lines]) .. tables.text(phrase)) + 3 > room then
      lines[#lines + 1] = { { indent, 'Normal' } }
    elseif i > 1 then
      table.insert(lines[#lines], { '   ', 'Normal' })
    end
    vim.list_extend(lines[#lines], phrase)
  end
end

---Draws what depends on the current step.
---@param shown maudelens.Shown
function M.draw_step(shown)
  clear(current)
  draw_table(shown)
  local step = shown.trace.steps[shown.step]
  local strategy, rule = area_of(shown, step.strategy), area_of(shown, step.rule)
  if strategy then
    highlight(strategy, 'MaudeCurrentStrategy')
  end
  if not rule then
    return
  end
  highlight(rule, 'MaudeCurrentRule')
  local text = vim.api.nvim_buf_get_lines(rule.buffer, rule.row, rule.row + 1, false)[1]
  local indent = (' '):rep(vim.fn.strdisplaywidth(text:match('^%s*') or '') + 2)
  local words = ('%sstep %d of %d%s'):format(indent, shown.step, #shown.trace.steps, step.pieces and ' on ' or ': ')
  local lines, changes = { { { words, 'MaudeStepNumber' } } }, {} ---@type maudelens.Chunk[][], maudelens.Chunk[][]
  for i = 1, step.pieces and 1 or math.max(#(step.changes or {}), 1) do
    changes[i] = tables.state(step, i)
  end
  fill(lines, changes, indent .. '  ', rule.buffer)
  if strategy then -- which is often too far away to be on the screen
    local place = vim.api.nvim_buf_get_text(
      strategy.buffer,
      strategy.row,
      strategy.column,
      strategy.end_row,
      strategy.end_column,
      {}
    )
    local file = strategy.buffer ~= rule.buffer
        and ' of ' .. vim.fs.basename(vim.api.nvim_buf_get_name(strategy.buffer))
      or ''
    local where = (' on line %d%s'):format(strategy.row + 1, file)
    local by = { { indent .. 'by ', 'MaudeMuted' }, { place[1], 'MaudeCurrentStrategy' }, { where, 'MaudeMuted' } }
    table.insert(lines, by)
  end
  local values = {}
  for i, binding in ipairs(step.bindings or {}) do
    local value = binding.value:gsub('%s*\n%s*', ' ')
    values[i] = { { binding.variable, 'MaudeBinding' }, { ' = ', 'MaudeMuted' }, { value, 'Normal' } }
  end
  lines[#lines + 1] = #values > 0 and { { indent, 'Normal' } } or nil
  fill(lines, values, indent, rule.buffer)
  for _, fact in ipairs(step.facts or {}) do
    lines[#lines + 1] = { { indent .. fact.name .. ' ', 'MaudeMuted' }, { fact.value, 'Normal' } }
  end
  vim.api.nvim_buf_set_extmark(rule.buffer, current, rule.end_row, 0, { virt_lines = lines })
end

---Draws everything anew. An out-of-date trace has no place in the source.
---@param shown? maudelens.Shown
function M.draw(shown)
  clear(numbers)
  clear(current)
  marked = {}
  if shown and not shown.trace.stale then
    layout = tables.layout(shown)
    draw_numbers(shown)
    M.draw_step(shown)
  end
end

---Scrolls the table into view if the cursor is on its property, near the window's last line.
---@param shown maudelens.Shown
function M.make_room(shown)
  local property, row = properties.find(shown.trace), vim.fn.line('.') - 1
  local here = client.buffer(shown.trace.uri) == vim.api.nvim_get_current_buf()
  if not here or not property or row < property.range.start.line or row > property.range['end'].line then
    return
  end
  local size = math.min(config.options.inline_steps or 0, #shown.trace.steps)
  if size > 0 and vim.fn.mode() == 'n' and vim.fn.winline() + size + 4 > vim.fn.winheight(0) then
    vim.cmd('normal! zz')
  end
end

---@param buffer integer
---@return integer window one that shows the buffer, or else a file
local function window_for(buffer)
  local windows = vim.list_extend({ vim.api.nvim_get_current_win() }, vim.api.nvim_tabpage_list_wins(0))
  return vim.iter(windows):find(function(window)
    return vim.api.nvim_win_get_buf(window) == buffer
  end) or vim.iter(windows):find(function(window)
    return vim.bo[vim.api.nvim_win_get_buf(window)].buftype == '' and not vim.wo[window].winfixbuf
  end) or vim.api.nvim_open_win(buffer, false, { split = 'above', win = -1 })
end

---Moves a source window to the current step's rule or place in the strategy.
---@param shown maudelens.Shown
---@param what 'rule'|'strategy'
---@return integer? window unless the step has no such place
function M.reveal(shown, what)
  local location = shown.trace.steps[shown.step][what]
  if not location then
    return nil
  end
  local buffer = client.buffer(location.uri) or vim.uri_to_bufnr(location.uri)
  if not vim.api.nvim_buf_is_loaded(buffer) then
    vim.fn.bufload(buffer)
    vim.bo[buffer].buflisted = true
    M.draw(shown)
  end
  local window = window_for(buffer)
  vim.api.nvim_win_set_buf(window, buffer)
  local row, column = client.place(buffer, location.range.start, shown.encoding)
  vim.api.nvim_win_set_cursor(window, { row + 1, column })
  vim.api.nvim_win_call(window, function()
    -- The values go under the rule, so it needs room there.
    local room = #(shown.trace.steps[shown.step].bindings or {}) + 4 + location.range['end'].line - row
    vim.cmd(vim.fn.winline() + room > vim.fn.winheight(0) and 'normal! zvzz' or 'normal! zv')
  end)
  return window
end

return M
