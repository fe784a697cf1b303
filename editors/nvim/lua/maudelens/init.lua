-- Neovim's side of maudelens. The server knows Maude and keeps the results; the
-- plugin starts it and draws what it says.
local config = require('maudelens.config')

local M = {}

---@type table<string, string>
local highlights = {
  MaudeHolds = 'DiagnosticOk',
  MaudeViolated = 'DiagnosticError',
  MaudeVacuous = 'DiagnosticWarn',
  MaudeUnknown = 'DiagnosticWarn',
  MaudeRunning = 'DiagnosticInfo',
  MaudeStale = 'Comment',
  MaudeLens = 'LspCodeLens',
  MaudeStepNumber = 'DiagnosticInfo',
  MaudeLoop = 'DiagnosticWarn',
  MaudeLabel = 'Function',
  MaudeTrue = 'DiagnosticOk',
  MaudeMuted = 'Comment',
  MaudeHeading = 'Title',
  MaudeRedex = 'Underlined',
  MaudeChanged = 'DiffText',
  MaudeAdded = 'Added',
  MaudeRemoved = 'Removed',
  MaudeCurrentRule = 'Visual',
  MaudeCurrentStrategy = 'Search',
  MaudeBinding = 'Identifier',
}

local function link_highlights()
  for group, target in pairs(highlights) do
    vim.api.nvim_set_hl(0, group, { link = target, default = true })
  end
end

---Sets the plugin up. It runs by itself, so call it only to change an option or
---after adding the plugin to 'runtimepath' late.
---@param options? maudelens.Options
function M.setup(options)
  config.options = vim.tbl_extend('force', config.options, options or {})
  vim.filetype.add({ extension = { maude = 'maude' } })

  link_highlights()
  vim.api.nvim_create_autocmd('ColorScheme', {
    group = vim.api.nvim_create_augroup('maudelens', {}),
    callback = link_highlights,
  })

  vim.api.nvim_create_user_command('Maude', function(command)
    require('maudelens.commands').run(command)
  end, {
    nargs = '*',
    range = true,
    desc = 'Check properties and read counterexamples',
    complete = function(lead, line)
      return require('maudelens.commands').complete(lead, line)
    end,
  })

  vim.keymap.set('n', '<Plug>(maudelens-lens)', '<Cmd>Maude lens<CR>')
  vim.keymap.set('n', '<Plug>(maudelens-next)', "<Cmd>execute 'Maude next' v:count1<CR>")
  vim.keymap.set('n', '<Plug>(maudelens-previous)', "<Cmd>execute 'Maude previous' v:count1<CR>")

  if config.options.autostart or options and options.autostart == false then
    vim.lsp.enable('maudelens', config.options.autostart)
  end
end

---Prepares a Maude buffer.
---@param buffer integer
function M.attach(buffer)
  if config.options.treesitter then
    require('maudelens.build').start_parser(buffer)
  end
  if config.options.keymaps then
    vim.keymap.set('n', 'grx', '<Plug>(maudelens-lens)', { buffer = buffer, desc = 'Run a lens' })
    vim.keymap.set('n', ']x', '<Plug>(maudelens-next)', { buffer = buffer, desc = 'Next step of the trace' })
    vim.keymap.set('n', '[x', '<Plug>(maudelens-previous)', { buffer = buffer, desc = 'Previous step of the trace' })
    local comment = require('maudelens.comment')
    vim.keymap.set({ 'n', 'x' }, 'gc', comment.operator, { buffer = buffer, expr = true, desc = 'Toggle comment' })
    vim.keymap.set('n', 'gcc', function()
      return comment.operator() .. '_'
    end, { buffer = buffer, expr = true, desc = 'Toggle comment line' })
  end
end

---Summarises a buffer's properties for a status line, as in "✓ 3 ✗ 1".
---@param buffer? integer
---@return string
function M.status(buffer)
  return require('maudelens.properties').summary(buffer or 0)
end

return M
