-- The debugger, through nvim-dap.
local client = require('maudelens.client')
local config = require('maudelens.config')

local M = {}

---Tells nvim-dap how to start the adapter, unless the user has.
---@return table? dap nil if nvim-dap is not installed
function M.register()
  local installed, dap = pcall(require, 'dap')
  if not installed then
    return nil
  end
  dap.adapters.maudelens = dap.adapters.maudelens
    or function(start)
      start({ type = 'executable', command = config.binary(), args = { 'dap' } })
    end
  return dap
end

---Debugs a command or the trace of a property, as they are in the editor.
---@param subject maudelens.Inspection
function M.start(subject)
  local dap = M.register()
  if not dap then
    return config.notify('debugging needs the plugin nvim-dap; see :help maudelens-debug', vim.log.levels.WARN)
  end
  client.request('maudelens/launch', subject.uri, subject, function(configuration)
    dap.run(configuration)
  end)
end

return M
