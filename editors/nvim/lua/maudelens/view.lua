-- The trace buffer: one line for each step, under a heading.
local config = require('maudelens.config')
local inline = require('maudelens.inline')
local output = require('maudelens.output')
local tables = require('maudelens.table')
local trace = require('maudelens.trace')

local M = {}

local namespace = vim.api.nvim_create_namespace('maudelens.view')

-- The lines before the first step: the property, the explanation, the columns.
local heading_height = 3

---@type integer?
local buffer

---@type maudelens.Table?
local layout

---@param shown maudelens.Shown
---@param steps maudelens.Table
---@param line integer from 1
---@return maudelens.Chunk[]
local function chunks_of(shown, steps, line)
  local stale = shown.trace.stale
  if line == 1 then
    local kind = stale and { '↻ out of date  ', 'MaudeVacuous' }
      or shown.trace.kind == 'witness' and { '✓ witness  ', 'MaudeHolds' }
      or shown.trace.kind == 'path' and { '? unknown  ', 'MaudeVacuous' }
      or { '✗ counterexample  ', 'MaudeViolated' }
    return { kind, { shown.trace.label, 'MaudeHeading' }, { '   g? for keys', 'MaudeMuted' } }
  elseif line == 2 then
    return { { shown.trace.explanation, stale and 'MaudeStale' or 'Normal' } }
  elseif line == 3 then
    return { { steps.header, 'MaudeMuted' } }
  end
  local chunks = steps.row(line - heading_height)
  return stale and { { tables.text(chunks), 'MaudeStale' } } or chunks
end

---@param shown maudelens.Shown
---@param steps maudelens.Table
---@return string[]
local function lines_of(shown, steps)
  local lines = {}
  for line = 1, heading_height + #shown.trace.steps do
    lines[line] = tables.text(chunks_of(shown, steps, line))
  end
  return lines
end

-- Only the lines on screen get highlights, so the length of a trace costs nothing.
vim.api.nvim_set_decoration_provider(namespace, {
  on_win = function(_, _, drawn)
    return drawn == buffer
  end,
  on_line = function(_, _, drawn, row)
    local shown, column = trace.shown, 0
    if not shown or not layout or row >= heading_height + #shown.trace.steps then
      return
    end
    for _, chunk in ipairs(chunks_of(shown, layout, row + 1)) do
      for _, group in ipairs(vim.iter({ chunk[2] ~= 'Normal' and chunk[2] or nil }):flatten():totable()) do
        local options = { end_col = column + #chunk[1], hl_group = group, ephemeral = true, strict = false }
        vim.api.nvim_buf_set_extmark(drawn, namespace, row, column, options)
      end
      column = column + #chunk[1]
    end
  end,
})

---The window bar, which takes over the columns' names once they scroll away.
---@return string
function M.winbar()
  local shown, view = trace.shown, vim.fn.winsaveview()
  if not shown or not layout then
    return ''
  elseif view.topline > heading_height and not shown.trace.stale then
    return vim.fn.strcharpart(layout.header, view.leftcol, vim.fn.winwidth(0))
  end
  local loop = shown.trace.loopStart + 1
  return ('Step %d of %d'):format(shown.step, #shown.trace.steps)
    .. (loop > 0 and ('; the last leads back to %d'):format(loop) or '')
    .. (shown.trace.stale and '; out of date' or '')
end

---@param shown? maudelens.Shown
function M.draw(shown)
  if not buffer or not vim.api.nvim_buf_is_loaded(buffer) then
    return
  end
  layout = shown and tables.layout(shown)
  output.fill(buffer, shown and layout and lines_of(shown, layout) or { 'No trace is shown.' })
  if shown then
    M.follow(shown)
  end
end

---Moves the cursor to the current step.
---@param shown maudelens.Shown
function M.follow(shown)
  for _, window in ipairs(buffer and vim.fn.win_findbuf(buffer) or {}) do
    vim.api.nvim_win_set_cursor(window, { heading_height + shown.step, vim.api.nvim_win_get_cursor(window)[2] })
  end
end

---@param text string
---@param what string
local function copy(text, what)
  vim.fn.setreg(vim.v.register, text)
  config.notify('copied ' .. what)
end

---@param what 'rule'|'strategy'
local function go_to(what)
  trace.with_locations(function(shown)
    local window = inline.reveal(shown, what)
    if window then
      vim.api.nvim_set_current_win(window)
    else
      config.notify(('this step has no %s in the source'):format(what))
    end
  end)
end

---@type [string, string, fun(shown: maudelens.Shown)][]
-- stylua: ignore
local keys = {
  { '<CR>', 'Go to the rule', function() go_to('rule') end },
  { 's', 'Go to the place in the strategy', function() go_to('strategy') end },
  { ']x', 'Next step', function(shown) trace.select(trace.step_from(shown.trace, shown.step, vim.v.count1)) end },
  { '[x', 'Previous step', function(shown) trace.select(shown.step - vim.v.count1) end },
  { 'o', 'Go to the start of the loop', function(shown) trace.select(shown.trace.loopStart + 1) end },
  { 'u', 'Fold or unfold the unchanged parts', function(shown)
    shown.folded = not shown.folded
    trace.redraw()
  end },
  { 'a', 'Add a column', function()
    vim.ui.input({ prompt = 'Term, with %t for the state: ' }, function(term)
      if term and term ~= '' then trace.add_column(term) end
    end)
  end },
  { 'x', 'Remove the last column', function(shown)
    table.remove(shown.columns)
    trace.redraw()
  end },
  { 'yy', 'Copy the state', function(shown) copy(shown.trace.steps[shown.step].term, 'the state') end },
  { 'Y', 'Copy the trace', function(shown)
    local whole = vim.deepcopy(shown)
    whole.folded = false
    local lines = lines_of(whole, tables.layout(whole))
    lines[1] = shown.trace.label
    copy(table.concat(lines, '\n') .. '\n', 'the trace')
  end },
}

local function show_keys()
  local lines = vim.tbl_map(function(key)
    return ('%-5s %s'):format(key[1], key[2])
  end, keys)
  vim.list_extend(lines, { 'q     Close' })
  local help = vim.api.nvim_create_buf(false, true)
  output.fill(help, lines)
  vim.bo[help].bufhidden = 'wipe'
  -- Placed in the whole screen, since the trace's window may be lower than the list.
  local window = vim.api.nvim_open_win(help, false, {
    relative = 'editor',
    anchor = 'SE',
    row = vim.o.lines - vim.o.cmdheight - 1,
    col = vim.o.columns,
    width = vim.iter(lines):map(string.len):fold(0, math.max),
    height = #lines,
    style = 'minimal',
    border = 'rounded',
    focusable = false,
  })
  vim.api.nvim_create_autocmd({ 'CursorMoved', 'BufLeave', 'WinLeave' }, {
    once = true,
    callback = function()
      pcall(vim.api.nvim_win_close, window, true)
    end,
  })
end

local function on_cursor_moved()
  local shown, step = trace.shown, vim.fn.line('.') - heading_height
  if shown and step >= 1 and step ~= shown.step then
    if shown.trace.stale then
      shown.step = step
    else
      trace.select(step)
    end
  end
end

---Opens the trace buffer on the shown trace, and enters it.
function M.open()
  local shown = assert(trace.shown)
  local window
  buffer, window = output.window('trace', heading_height + #shown.trace.steps + 1)
  vim.bo[buffer].filetype = 'maudetrace'
  local look = vim.wo[window][0]
  look.wrap, look.cursorline, look.winbar = false, true, "%#MaudeMuted#%{v:lua.require'maudelens.view'.winbar()}"
  for _, key in ipairs(keys) do
    vim.keymap.set('n', key[1], function()
      if trace.shown then
        key[3](trace.shown)
      end
    end, { buffer = buffer, desc = key[2], nowait = true })
  end
  vim.keymap.set('n', 'g?', show_keys, { buffer = buffer, desc = 'List the keys' })
  vim.api.nvim_create_autocmd('CursorMoved', {
    group = vim.api.nvim_create_augroup('maudelens.view', {}),
    buffer = buffer,
    callback = on_cursor_moved,
  })
  M.draw(shown)
  vim.api.nvim_set_current_win(window)
  if not shown.trace.stale then
    trace.select(shown.step)
  end
end

return M
