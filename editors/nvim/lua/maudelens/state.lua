-- The window beside the trace buffer: the whole state at the current step, with
-- an object or a message on each line.
local client = require('maudelens.client')
local output = require('maudelens.output')
local trace = require('maudelens.trace')

local M = {}

---@type integer?
local buffer

---The place of each line.
---@type string[]
local places = {}

---@return integer? window
local function window_of()
  return buffer and vim.api.nvim_buf_is_valid(buffer) and vim.fn.win_findbuf(buffer)[1] or nil
end

---@param shown? maudelens.Shown
function M.follow(shown)
  local window = window_of()
  if not window or not buffer then
    return
  elseif not shown then
    return output.fill(buffer, {})
  end
  local step = shown.step
  local params = vim.tbl_extend('force', trace.ref(shown), { step = step - 1, width = vim.fn.winwidth(window) })
  client.request('maudelens/state', params.uri, params, function(state)
    if window_of() == window and trace.shown == shown and shown.step == step then
      local texts = {}
      places = {}
      for i, line in ipairs(state.lines) do
        texts[i], places[i] = line.text, line.place
      end
      output.fill(buffer, texts)
      vim.wo[window][0].winbar = ('%%#MaudeMuted#State %d; p pins, b finds the last change'):format(step)
    end
  end)
end

---The place of the line, or of the field under the cursor if the line is a whole object.
---@return string
local function place_at_cursor()
  local place, text = places[vim.fn.line('.')] or '', vim.api.nvim_get_current_line()
  local field
  if text:find('^%s*[^:]+ : ') then
    for at, name in text:gmatch('%S  ()([^%s:]+): ') do
      field = at <= vim.fn.col('.') and name or field
    end
  end
  return field and place .. '.' .. field or place
end

function M.close()
  local window = window_of()
  if window then
    pcall(vim.api.nvim_win_close, window, true)
  end
end

---Opens the window to the right of another, unless it is open.
---@param beside integer
function M.open(beside)
  if window_of() then
    return
  end
  buffer = vim.api.nvim_create_buf(false, true)
  vim.bo[buffer].bufhidden = 'wipe'
  local width = math.floor(vim.fn.winwidth(beside) * 0.4)
  local window =
    vim.api.nvim_open_win(buffer, false, { split = 'right', win = beside, width = width, style = 'minimal' })
  vim.wo[window][0].wrap, vim.wo[window][0].cursorline = true, true
  ---@param key string
  ---@param desc string
  ---@param act fun(place: string)
  local function map(key, desc, act)
    vim.keymap.set('n', key, function()
      act(place_at_cursor())
    end, { buffer = buffer, nowait = true, desc = desc })
  end
  map('p', 'Pin this as a column', trace.pin)
  map('b', 'Go to the last step that changed this', trace.back)
  map('q', 'Close', M.close)
  M.follow(trace.shown)
end

---@param beside integer
function M.toggle(beside)
  if window_of() then
    M.close()
  else
    M.open(beside)
  end
end

return M
