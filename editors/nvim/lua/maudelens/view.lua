-- The trace buffer: a line for each step or each of its changes, under a heading.
local client = require('maudelens.client')
local config = require('maudelens.config')
local inline = require('maudelens.inline')
local output = require('maudelens.output')
local state = require('maudelens.state')
local tables = require('maudelens.table')
local trace = require('maudelens.trace')

local M = {}

local namespace = vim.api.nvim_create_namespace('maudelens.view')

---@type integer?
local buffer

---What the buffer has on each line: the heading, the steps, and the ending.
---@class maudelens.Listing
---@field layout maudelens.Table
---@field heading maudelens.Chunk[][]
---@field steps integer[] the step of each line after the heading
---@field first_line table<integer, integer> of each step that is listed
---@field ending maudelens.Chunk[][]

---@type maudelens.Listing?
local listing

---@param shown maudelens.Shown
---@param layout maudelens.Table
---@return maudelens.Chunk[][]
local function heading_of(shown, layout)
  local stale, titles = shown.trace.stale, shown.trace.titles
  local kind = stale and { '↻ out of date  ', 'MaudeVacuous' }
    or shown.trace.kind == 'witness' and { '✓ witness  ', 'MaudeHolds' }
    or shown.trace.kind == 'path' and { ('? %s  '):format(titles[shown.trace.trace + 1]:lower()), 'MaudeVacuous' }
    or { '✗ counterexample  ', 'MaudeViolated' }
  local count = #titles > 1 and ('   %d of %d'):format(shown.trace.trace + 1, #titles) or ''
  local lines = {
    { kind, { shown.trace.label, 'MaudeHeading' }, { count .. '   g? for keys', 'MaudeMuted' } },
    { { shown.trace.explanation, stale and 'MaudeStale' or 'Normal' } },
  }
  local notes = { shown.trace.notes or {}, layout.legend, { shown.only and 'Only the steps of ' .. shown.only } }
  for note in vim.iter(notes):flatten() do
    lines[#lines + 1] = { { note, 'MaudeMuted' } }
  end
  lines[#lines + 1] = { { layout.header, 'MaudeMuted' } }
  return lines
end

---@param shown maudelens.Shown
---@return maudelens.Listing
local function list(shown)
  local layout = tables.layout(shown)
  local made = { layout = layout, heading = heading_of(shown, layout), steps = {}, first_line = {}, ending = {} }
  for number, step in ipairs(shown.trace.steps) do
    if not shown.only or step.label == shown.only or vim.list_contains(step.objects or {}, shown.only) then
      made.first_line[number] = #made.heading + #made.steps + 1
      for _ = 1, step.pieces and 1 or math.max(#(step.changes or {}), 1) do
        made.steps[#made.steps + 1] = number
      end
    end
  end
  if shown.trace.hidden then
    local words = '   The formula has failed here, whatever comes next. e shows what follows.'
    made.ending = { { { words, 'MaudeMuted' } } }
  end
  return made
end

---@param shown maudelens.Shown
---@param made maudelens.Listing
---@param line integer from 1
---@return maudelens.Chunk[]
local function chunks_of(shown, made, line)
  local number = made.steps[line - #made.heading]
  if not number then
    return made.heading[line] or made.ending[line - #made.heading - #made.steps] or {}
  end
  local chunks = made.layout.row(number, line - made.first_line[number] + 1)
  return shown.trace.stale and { { tables.text(chunks), 'MaudeStale' } } or chunks
end

---@param shown maudelens.Shown
---@param made maudelens.Listing
---@return string[]
local function lines_of(shown, made)
  local lines = {}
  for line = 1, #made.heading + #made.steps + #made.ending do
    lines[line] = tables.text(chunks_of(shown, made, line))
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
    if not shown or not listing then
      return
    end
    for _, chunk in ipairs(chunks_of(shown, listing, row + 1)) do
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
  if not shown or not listing then
    return ''
  elseif view.topline > #listing.heading and not shown.trace.stale then
    return vim.fn.strcharpart(listing.layout.header, view.leftcol, vim.fn.winwidth(0))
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
  listing = shown and list(shown)
  output.fill(buffer, shown and listing and lines_of(shown, listing) or { 'No trace is shown.' })
  if shown then
    M.follow(shown)
  end
end

---Moves the cursor to the current step.
---@param shown maudelens.Shown
function M.follow(shown)
  for _, window in ipairs(buffer and vim.fn.win_findbuf(buffer) or {}) do
    local line, column = unpack(vim.api.nvim_win_get_cursor(window))
    if listing and listing.first_line[shown.step] and listing.steps[line - #listing.heading] ~= shown.step then
      vim.api.nvim_win_set_cursor(window, { listing.first_line[shown.step], column })
    end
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

---The place of the change under the cursor, or else the last one that was pinned.
---@param shown maudelens.Shown
---@return string
local function place_at_cursor(shown)
  local first = listing and listing.first_line[shown.step] or 0
  local change = (shown.trace.steps[shown.step].changes or {})[vim.fn.line('.') - first + 1]
  local pinned = vim.iter(shown.columns):rfind(function(column)
    return column.pinned
  end)
  return change and change.place or pinned and pinned.term or ''
end

---@param shown maudelens.Shown
local function choose_filter(shown)
  local names = {}
  for _, step in ipairs(shown.trace.steps) do
    for _, name in ipairs({ step.label, unpack(step.objects or {}) }) do
      names[name] = name ~= '' or nil
    end
  end
  local choices = vim.tbl_keys(names)
  table.sort(choices)
  vim.ui.select({ 'all steps', unpack(choices) }, { prompt = 'List the steps of:' }, function(choice, index)
    if choice then
      shown.only = index > 1 and choice or nil
      trace.redraw()
    end
  end)
end

---Calls back with the term of the current state.
---@param shown maudelens.Shown
---@param use fun(term: string)
local function with_term(shown, use)
  local params = vim.tbl_extend('force', trace.ref(shown), { step = shown.step - 1 })
  local answer = client.await('maudelens/state', params.uri, params)
  if answer then
    use(answer.term)
  end
end

---@param shown maudelens.Shown
local function copy_trace(shown)
  local lines = lines_of(shown, list(shown))
  lines[1] = shown.trace.label
  if not shown.trace.steps[1].pieces then
    with_term(vim.tbl_extend('force', shown, { step = 1 }), function(term)
      table.insert(lines, 3, term)
    end)
  end
  copy(table.concat(lines, '\n') .. '\n', 'the trace')
end

---@type [string, string, fun(shown: maudelens.Shown)][]
-- stylua: ignore
local keys = {
  { '<CR>', 'Go to the rule', function() go_to('rule') end },
  { 's', 'Go to the place in the strategy', function() go_to('strategy') end },
  { ']x', 'Next step', function(shown) trace.select(trace.step_from(shown.trace, shown.step, vim.v.count1)) end },
  { '[x', 'Previous step', function(shown) trace.select(shown.step - vim.v.count1) end },
  { 'o', 'Go to the start of the loop', function(shown) trace.select(shown.trace.loopStart + 1) end },
  { 'u', 'Show or hide the whole state', function() state.toggle(vim.api.nvim_get_current_win()) end },
  { 'e', 'Show or hide what follows the violation', function(shown)
    shown.unfolded = not shown.unfolded
    trace.show(trace.ref(shown))
  end },
  { 'F', 'Filter the steps by object or rule', choose_filter },
  { 'p', 'Pin the changed field as a column', function(shown) trace.pin(place_at_cursor(shown)) end },
  { 'b', 'Go to the last step that changed it', function(shown) trace.back(place_at_cursor(shown)) end },
  { '>', 'Next trace, or another counterexample', function(shown) trace.show_other(shown, 1) end },
  { '<', 'Previous trace', function(shown) trace.show_other(shown, -1) end },
  { 'a', 'Add a column', function()
    vim.ui.input({ prompt = 'Term, with %t for the state: ' }, function(term)
      if term and term ~= '' then trace.add_column(term) end
    end)
  end },
  { 'x', 'Remove the last column', function(shown)
    table.remove(shown.columns)
    trace.redraw()
  end },
  { 'W', 'Say why each rule does not apply here', function() vim.cmd('Maude why') end },
  { 'S', 'Step from this state', function() vim.cmd('Maude walk') end },
  { 'm', 'Open the sequence chart in the browser', function() vim.cmd('Maude chart') end },
  { 'D', 'Draw the state graph', function() vim.cmd('Maude graph') end },
  { 'yy', 'Copy the state', function(shown) with_term(shown, function(term) copy(term, 'the state') end) end },
  { 'Y', 'Copy the trace', copy_trace },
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
  local shown, step = trace.shown, listing and listing.steps[vim.fn.line('.') - #listing.heading]
  if shown and step and step ~= shown.step then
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
  local made = list(shown)
  buffer, window = output.window('trace', #made.heading + #made.steps + #made.ending + 1)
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
  vim.api.nvim_create_autocmd('BufWipeout', {
    group = 'maudelens.view',
    buffer = buffer,
    callback = vim.schedule_wrap(state.close),
  })
  M.draw(shown)
  if not shown.trace.steps[1].pieces then
    state.open(window)
  end
  vim.api.nvim_set_current_win(window)
  if not shown.trace.stale then
    trace.select(shown.step)
  end
end

return M
