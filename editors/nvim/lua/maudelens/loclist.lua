-- Shows the trace in the location list of the property's window.
local client = require('maudelens.client')
local tables = require('maudelens.table')

local M = {}

-- The entries of a longer trace have only their rules, since the list is filled again after each edit.
local most_described = 5000

---@type {window: integer, id: integer, index?: integer}?
local list

---@return boolean
local function exists()
  return list ~= nil
    and vim.api.nvim_win_is_valid(list.window)
    and vim.fn.getloclist(list.window, { id = list.id }).id == list.id
end

---@param what table
local function update(what)
  if list and exists() then
    vim.fn.setloclist(list.window, {}, 'r', vim.tbl_extend('force', what, { id = list.id }))
  end
end

---@param shown maudelens.Shown
function M.fill(shown)
  local trace = shown.trace
  local buffer = client.buffer(trace.uri)
  local property = require('maudelens.properties').find(trace)
  local window = buffer and vim.fn.bufwinid(buffer) or -1
  if window == -1 or not property or trace.stale then
    return
  end
  local items, buffers = {}, { [trace.uri] = buffer }
  for number, step in ipairs(trace.steps) do
    local location = step.rule or { uri = trace.uri, range = property.range }
    local in_loop = trace.loopStart >= 0 and number > trace.loopStart
    buffers[location.uri] = buffers[location.uri] or vim.uri_to_bufnr(location.uri)
    items[number] = {
      bufnr = buffers[location.uri],
      lnum = location.range.start.line + 1,
      col = location.range.start.character + 1,
      text = ('%d%s %s'):format(number, in_loop and ' ↺' or '', step.label)
        .. (#trace.steps <= most_described and ': ' .. tables.text(tables.state(step)) or ''),
    }
  end
  local what = { title = 'Trace of ' .. trace.label, items = items }
  if list and list.window == window and exists() then
    update(what)
  else
    vim.fn.setloclist(window, {}, ' ', what)
    list = { window = window, id = vim.fn.getloclist(window, { id = 0 }).id }
  end
  M.follow(shown)
end

---@param shown maudelens.Shown
function M.follow(shown)
  if list and exists() then
    vim.fn.setloclist(list.window, {}, 'a', { id = list.id, idx = shown.step })
    list.index = shown.step
  end
end

function M.clear()
  update({ title = 'Trace (out of date)', items = {} })
end

-- Moving in the list, by :lnext or by <CR>, also steps through the trace.
vim.api.nvim_create_autocmd('SafeState', {
  group = vim.api.nvim_create_augroup('maudelens.loclist', {}),
  callback = function()
    local trace = require('maudelens.trace')
    local shown = trace.shown
    if list and shown and not shown.trace.stale and exists() then
      local index = vim.fn.getloclist(list.window, { id = list.id, idx = 0 }).idx
      if index > 0 and index ~= list.index then
        list.index = index
        trace.select(index)
      end
    end
  end,
})

return M
