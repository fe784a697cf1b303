-- The inspection buffer: answers to "why", trees of calls, profiles and enabled
-- steps. The server words them all as outlines, so this only draws one and passes input on.
local client = require('maudelens.client')
local config = require('maudelens.config')
local output = require('maudelens.output')

local M = {}

---@class maudelens.Inspection
---@field uri string
---@field id? string
---@field term? string
---@field position? lsp.Position
---@field trace? integer
---@field step? integer
---@field path? table[]
---@field input? string

---@class maudelens.OutlineNode
---@field text string
---@field detail? string
---@field location? lsp.Location
---@field beside? string
---@field children? maudelens.OutlineNode[]
---@field folded? boolean
---@field expand? string
---@field open? string

---@class maudelens.Inspected
---@field subject maudelens.Inspection
---@field outline {title: string, nodes: maudelens.OutlineNode[], inputs: string[]}
---@field encoding 'utf-8'|'utf-16'|'utf-32'
---@field rows table<integer, maudelens.OutlineNode> by line

---@type maudelens.Inspected?
local shown

-- Counts questions, so that a slow answer cannot replace a newer one.
local questions = 0

local namespace = vim.api.nvim_create_namespace('maudelens.inspect')

---@param inspected maudelens.Inspected
---@return integer buffer
---@return integer window
local function draw(inspected)
  local lines, details = { inspected.outline.title .. '   g? for keys' }, { #inspected.outline.title }
  inspected.rows = {}
  ---@param nodes maudelens.OutlineNode[]
  ---@param indent string
  local function add(nodes, indent)
    for _, node in ipairs(nodes) do
      local closed = node.expand or node.children and node.folded
      local text = indent
        .. (closed and '▸ ' or node.children and '▾ ' or node.open and '→ ' or '  ')
        .. node.text
      lines[#lines + 1] = (text .. (node.detail and '  ' .. node.detail or '')):gsub('\n', ' ')
      inspected.rows[#lines], details[#lines] = node, #text
      if not closed then
        add(node.children or {}, indent .. '  ')
      end
    end
  end
  add(inspected.outline.nodes, '')
  local buffer, window = output.window('inspect', math.max(#lines + 1, 16))
  output.fill(buffer, lines)
  vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  vim.api.nvim_buf_set_extmark(buffer, namespace, 0, 0, { end_col = details[1], hl_group = 'MaudeHeading' })
  for line, column in pairs(details) do
    vim.api.nvim_buf_set_extmark(
      buffer,
      namespace,
      line - 1,
      column,
      { end_col = #lines[line], hl_group = 'MaudeMuted' }
    )
  end
  return buffer, window
end

---Puts the remarks of a profile beside their statements, until the text changes.
---@param nodes maudelens.OutlineNode[]
local function annotate(nodes)
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if vim.bo[buffer].filetype == 'maude' then
      vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
    end
  end
  local group = vim.api.nvim_create_augroup('maudelens.inspect', {})
  for _, node in ipairs(nodes) do
    local buffer = node.beside and node.location and client.buffer(node.location.uri)
    if buffer then
      local options = { virt_text = { { node.beside, 'MaudeMuted' } }, strict = false }
      vim.api.nvim_buf_set_extmark(buffer, namespace, node.location.range.start.line, 0, options)
      vim.api.nvim_create_autocmd({ 'TextChanged', 'TextChangedI' }, {
        group = group,
        buffer = buffer,
        callback = function()
          annotate({})
        end,
      })
    end
  end
end

---Answers a line about the state that is shown.
---@param input? string
function M.input(input)
  if shown and input and input ~= '' then
    M.open(vim.tbl_extend('force', shown.subject, { input = input }))
  end
end

---@param _ string
---@param line string
---@return string[]
function M.complete(_, line)
  return vim.tbl_filter(function(input)
    return vim.startswith(input, line)
  end, shown and shown.outline.inputs or {})
end

---@param inspected maudelens.Inspected
---@param node maudelens.OutlineNode
local function go_to(inspected, node)
  if not node.location then
    return config.notify('this line has no place in the source')
  end
  local window = vim.fn.bufwinid(vim.uri_to_bufnr(node.location.uri))
  vim.api.nvim_set_current_win(window ~= -1 and window or vim.fn.win_getid(1))
  vim.lsp.util.show_document(node.location, inspected.encoding, { focus = true })
end

---@param inspected maudelens.Inspected
---@param node maudelens.OutlineNode
local function choose(inspected, node)
  if node.open then
    M.input(node.open)
  elseif node.expand then
    local params = vim.tbl_extend('force', inspected.subject, { input = node.expand })
    client.request('maudelens/inspect', params.uri, params, function(outline)
      node.children, node.expand = outline.nodes, nil
      if inspected == shown then
        draw(inspected)
      end
    end)
  elseif node.children then
    node.folded = not node.folded
    draw(inspected)
  else
    go_to(inspected, node)
  end
end

local function ask()
  vim.ui.input({ prompt = 'step> ', completion = "customlist,v:lua.require'maudelens.inspect'.complete" }, M.input)
end

---@param act fun(inspected: maudelens.Inspected, node: maudelens.OutlineNode)
---@return fun()
local function on_node(act)
  return function()
    local node = shown and shown.rows[vim.fn.line('.')]
    if shown and node then
      act(shown, node)
    end
  end
end

---@type [string, string, fun()][]
-- stylua: ignore
local keys = {
  { '<CR>', 'Take the step, fold or unfold', on_node(choose) },
  { 'gd', 'Go to the source', on_node(go_to) },
  { 's', 'List the steps', function() M.input('steps') end },
  { 'u', 'Undo steps', function() M.input('back ' .. vim.v.count1) end },
  { 'r', 'Take random steps', function() M.input('random ' .. vim.v.count1) end },
  { 'W', 'Say why each rule does not apply', function() M.input('why') end },
  { 'i', 'Type a command; help lists them', ask },
}

local function show_keys()
  local lines = vim.tbl_map(function(key)
    return ('%-5s %s'):format(key[1], key[2])
  end, keys)
  vim.lsp.util.open_floating_preview(lines, '', { border = 'rounded' })
end

---Shows the answer to a question. If there is none, the buffer keeps what it has.
---@param subject maudelens.Inspection
function M.open(subject)
  questions = questions + 1
  local question = questions
  client.request('maudelens/inspect', subject.uri, subject, function(outline, server)
    if question ~= questions then
      return
    end
    subject = vim.tbl_extend('force', subject, { path = outline.path })
    shown = { subject = subject, outline = outline, encoding = server.offset_encoding, rows = {} }
    local buffer, window = draw(shown)
    annotate(outline.nodes)
    for _, key in ipairs(keys) do
      vim.keymap.set('n', key[1], key[3], { buffer = buffer, desc = key[2], nowait = true })
    end
    vim.keymap.set('n', 'g?', show_keys, { buffer = buffer, desc = 'List the keys' })
    local look = vim.wo[window][0]
    look.wrap, look.breakindent, look.cursorline = true, true, true
    vim.api.nvim_set_current_win(window)
    vim.api.nvim_win_set_cursor(window, { 1, 0 })
  end)
end

return M
