-- Renames a file, and with it the `load` lines that name it.
local client = require('maudelens.client')
local config = require('maudelens.config')

local M = {}

---@param uri string
---@param target string the new path, or a folder to move into
function M.file(uri, target)
  local old = vim.uri_to_fname(uri)
  local new = vim.fn.fnamemodify(vim.fs.normalize(target), ':p')
  if vim.fn.isdirectory(new) == 1 or vim.endswith(target, '/') then
    new = vim.fs.joinpath(new, vim.fs.basename(old))
  end
  if target == '' then
    return config.notify('give the new path, as in :Maude move lib/data.maude', vim.log.levels.ERROR)
  elseif vim.fn.filereadable(old) == 0 then
    return config.notify('this buffer has no file to move; write it first', vim.log.levels.ERROR)
  elseif vim.uv.fs_stat(new) then
    return config.notify(new .. ' exists already; choose another name', vim.log.levels.ERROR)
  end
  local params = { files = { { oldUri = uri, newUri = vim.uri_from_fname(new) } } }
  client.request('workspace/willRenameFiles', uri, params, function(edit, server)
    -- A folder that cannot be made must stop the move before any line is edited.
    vim.fn.mkdir(vim.fs.dirname(new), 'p')
    if edit then
      vim.lsp.util.apply_workspace_edit(edit, server.offset_encoding)
    end
    vim.lsp.util.rename(old, new)
    server:notify('workspace/didRenameFiles', params)
    config.notify(edit and 'moved; :wall saves the changed load lines' or 'moved')
  end)
end

return M
