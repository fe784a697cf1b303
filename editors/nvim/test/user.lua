-- A user at a second, embedded Neovim, which has a real main loop and a screen.
local M = {}

---@type integer
local channel

function M.start()
  local size = 'set columns=150 lines=100 nomore cmdheight=5'
  local command = { vim.v.progpath, '-u', 'NORC', '-i', 'NONE', '--headless', '--embed', '-n', '--cmd', size }
  channel = vim.fn.jobstart(command, { rpc = true })
end

function M.stop()
  vim.fn.jobstop(channel)
end

---@param keys string
function M.type(keys)
  vim.rpcrequest(channel, 'nvim_input', keys)
end

---@param code string a Lua expression
---@return any
function M.eval(code)
  return vim.rpcrequest(channel, 'nvim_exec_lua', 'return ' .. code, {})
end

---@return boolean
local function blocked()
  return vim.fn.rpcrequest(channel, 'nvim_get_mode').blocking
end

---@return string
function M.screen()
  assert(not blocked(), 'Neovim is waiting for a key')
  return M.eval([[(function()
    vim.cmd.redraw()
    local rows = {}
    for row = 1, vim.o.lines do
      local cells = {}
      for column = 1, vim.o.columns do
        cells[column] = vim.fn.screenstring(row, column)
      end
      rows[row] = table.concat(cells):gsub('%s+$', '')
    end
    return table.concat(rows, '\n')
  end)()]])
end

---Waits for something to become true, and fails with the screen if it does not.
---@param what string
---@param reached fun(): any
function M.await(what, reached)
  local deadline = vim.uv.now() + 60000
  while blocked() or not reached() do
    assert(vim.uv.now() < deadline, ('waited in vain for %s:\n%s'):format(what, vim.uv.now() < deadline or M.screen()))
    vim.wait(50)
  end
end

---@param pattern string
function M.sees(pattern)
  M.await(pattern, function()
    return M.screen():find(pattern)
  end)
end

---@param pattern string
function M.sees_no(pattern)
  M.await('the end of ' .. pattern, function()
    return not M.screen():find(pattern)
  end)
end

---@param code string a Lua expression
---@param wanted any
function M.finds(code, wanted)
  M.await(('%s to be %s'):format(code, vim.inspect(wanted)), function()
    return vim.deep_equal(M.eval(code), wanted)
  end)
end

return M
