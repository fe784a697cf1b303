local M = {}

---@class maudelens.Options
---@field cmd? string the server's binary; found by itself when absent
---@field autostart? boolean call vim.lsp.enable('maudelens')
---@field keymaps? boolean map grx, ]x, [x and gc in Maude buffers
---@field lenses? boolean draw the lenses
---@field treesitter? boolean compile the parser on first use, and highlight with it
---@field inline_steps? integer how many steps to show under the property

---@type maudelens.Options
local defaults = { autostart = true, keymaps = true, lenses = true, treesitter = true, inline_steps = 12 }

---@type maudelens.Options
M.options = vim.tbl_extend('force', defaults, vim.g.maudelens or {})

local source = vim.fn.fnamemodify(assert(debug.getinfo(1, 'S')).source:sub(2), ':p')

---The plugin's folder, and not a link to it, since the checkout is found from there.
---@type string
M.root = vim.fs.normalize(vim.fn.fnamemodify(vim.uv.fs_realpath(source) or source, ':h:h:h'))

---The repository around the plugin, which has the sources of server and parser.
---@type string
M.checkout = vim.fs.dirname(vim.fs.dirname(M.root))

---Where the plugin puts what it builds.
---@type string
M.data = vim.fs.joinpath(vim.fn.stdpath('data') --[[@as string]], 'maudelens')

---@return string? path of the server's binary
function M.binary()
  local candidates = M.options.cmd and { vim.fs.normalize(M.options.cmd) }
    or {
      'maudelens',
      vim.fs.joinpath(M.checkout, 'bin', 'maudelens'),
      vim.fs.joinpath(M.data, 'maudelens'),
      vim.fs.normalize('~/go/bin/maudelens'),
    }
  for _, candidate in ipairs(candidates) do
    if vim.fn.executable(candidate) == 1 then
      return vim.fn.exepath(candidate)
    end
  end
end

---@param message string
---@param level? integer
function M.notify(message, level)
  message = 'maudelens: ' .. message
  if not level then -- news must not stop the user with a prompt to press Enter
    vim.cmd.redraw()
    message = vim.fn.strcharpart(message, 0, vim.v.echospace - 1)
  end
  vim.notify(message, level or vim.log.levels.INFO)
end

return M
