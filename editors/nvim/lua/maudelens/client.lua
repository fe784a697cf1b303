-- The connection to the server.
local config = require('maudelens.config')

local M = {}

---@param buffer? integer
---@return vim.lsp.Client?
local function running(buffer)
  return vim.lsp.get_clients({ name = 'maudelens', bufnr = buffer })[1]
end

---@param uri string
---@return integer? buffer if the document is loaded
function M.buffer(uri)
  if uri == 'file://' then -- Neovim's one name for every buffer without a file
    local current = vim.api.nvim_get_current_buf()
    return vim.api.nvim_buf_get_name(current) == '' and current or nil
  end
  local buffer = vim.uri_to_bufnr(uri)
  return vim.api.nvim_buf_is_loaded(buffer) and buffer or nil
end

---@param uri string
---@return vim.lsp.Client?
function M.of(uri)
  local buffer = M.buffer(uri)
  return buffer and running(buffer) or require('maudelens.properties').server_of(uri) or running()
end

---Sends a request about a document, and shows its error if it fails.
---@param method string
---@param uri string
---@param params table
---@param on_result? fun(result: any, client: vim.lsp.Client)
function M.request(method, uri, params, on_result)
  local client = M.of(uri)
  if not client then
    config.notify('the server is not running; see :checkhealth maudelens', vim.log.levels.ERROR)
    return
  end
  client:request(method, params, function(err, result)
    if err then
      config.notify(err.message, vim.log.levels.ERROR)
    elseif on_result then
      on_result(result, client)
    end
  end, M.buffer(uri))
end

---Waits for the answer to a quick request, so that keys typed meanwhile go to the
---next prompt and not to the buffer.
---@param method string
---@param uri string
---@param params table
---@return any result nil if there is none
---@return string? failure what the server said instead
function M.await(method, uri, params)
  local client = M.of(uri)
  local answer = client and client:request_sync(method, params, 30000, M.buffer(uri) or 0)
  return answer and answer.result, answer and answer.err and answer.err.message
end

---@param command string
---@param argument {uri: string}
---@param on_result? fun(result: any)
function M.execute(command, argument, on_result)
  M.request('workspace/executeCommand', argument.uri, { command = command, arguments = { argument } }, on_result)
end

---The row and byte column of a position, clamped to the buffer's text.
---@param buffer integer
---@param position lsp.Position
---@param encoding 'utf-8'|'utf-16'|'utf-32'
---@return integer row
---@return integer column
function M.place(buffer, position, encoding)
  local row = math.min(position.line, vim.api.nvim_buf_line_count(buffer) - 1)
  local text = vim.api.nvim_buf_get_lines(buffer, row, row + 1, false)[1]
  return row, math.min(vim.str_byteindex(text, encoding, position.character, false), #text)
end

---@type table<string, fun(argument: any)>
local client_commands = {
  ['maudelens.showTrace'] = function(ref)
    require('maudelens.trace').show(ref, require('maudelens.view').open)
  end,
  ['maudelens.inspect'] = function(subject)
    require('maudelens.inspect').open(subject)
  end,
  ['maudelens.debug'] = function(subject)
    require('maudelens.debug').start(subject)
  end,
  ['maudelens.askCheck'] = function(arguments)
    require('maudelens.prompt').check(arguments)
  end,
  ['maudelens.askControl'] = function(question)
    require('maudelens.synthesis').ask(question)
  end,
  ['maudelens.showOutput'] = function(output)
    require('maudelens.output').show(output.title, output.text)
  end,
  ['editor.action.triggerParameterHints'] = function()
    vim.lsp.buf.signature_help({ silent = true, focusable = false })
  end,
}

---The file's repository, or else its folder.
---@param buffer integer
---@param on_dir fun(root?: string)
local function root_dir(buffer, on_dir)
  local own_cmd = vim.lsp.config['maudelens'].cmd ~= M.start
  if not own_cmd and not config.binary() then
    vim.notify_once('maudelens: the server was not found; run :Maude build', vim.log.levels.WARN)
    return
  end
  local name = vim.api.nvim_buf_get_name(buffer)
  on_dir(name ~= '' and (vim.fs.root(buffer, '.git') or vim.fs.dirname(name)) or nil)
end

---Looks for the binary at each start, so that it can be built or set late.
---@param dispatchers vim.lsp.rpc.Dispatchers
---@return vim.lsp.rpc.PublicClient
function M.start(dispatchers)
  return vim.lsp.rpc.start({ assert(config.binary()), 'lsp' }, dispatchers)
end

---Stops every server, and starts one for the Maude buffers. Results live in the server, so they go.
function M.restart()
  for _, server in ipairs(vim.lsp.get_clients({ name = 'maudelens' })) do
    server:stop(true)
    require('maudelens.properties').forget(server.id)
  end
  -- A server that is still ending would be used again.
  vim.wait(5000, function()
    return not running()
  end)
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if vim.api.nvim_buf_is_loaded(buffer) and vim.bo[buffer].filetype == 'maude' then
      root_dir(buffer, function(root)
        local settings = vim.deepcopy(vim.lsp.config['maudelens']) --[[@as vim.lsp.ClientConfig]]
        settings.root_dir = root
        vim.lsp.start(settings, { bufnr = buffer })
      end)
    end
  end
end

---@return vim.lsp.Config
function M.config()
  local commands = {}
  for name, run in pairs(client_commands) do
    commands[name] = function(command)
      run(command.arguments and command.arguments[1])
    end
  end
  return {
    cmd = M.start,
    filetypes = { 'maude' },
    root_dir = root_dir,
    commands = commands,
    capabilities = {
      workspace = { codeLens = { refreshSupport = true }, fileOperations = { willRename = true, didRename = true } },
    },
    on_exit = vim.schedule_wrap(function(_, _, id)
      require('maudelens.properties').forget(id)
    end),
    init_options = {
      clientCommands = vim.tbl_keys(client_commands),
      propertyNotifications = true,
      fetchesTraces = true,
      inlayHints = { steps = false }, -- the plugin draws them, for the trace that is shown
    },
    handlers = {
      ['maudelens/didChangeProperties'] = function(_, list, context)
        require('maudelens.properties').update(list, context.client_id)
      end,
      ['maudelens/didMoveResults'] = function(_, move)
        require('maudelens.properties').move(move)
      end,
      ['workspace/codeLens/refresh'] = function(_, _, context)
        local client = vim.lsp.get_client_by_id(context.client_id)
        for buffer in pairs(client and client.attached_buffers or {}) do
          require('maudelens.lens').refresh(buffer)
        end
        return vim.NIL
      end,
    },
  }
end

-- Autocommands, not on_attach, which a user's own configuration would replace.
local group = vim.api.nvim_create_augroup('maudelens.client', {})
vim.api.nvim_create_autocmd({ 'LspAttach', 'LspDetach' }, {
  group = group,
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if not client or client.name ~= 'maudelens' then
      return
    end
    if event.event == 'LspAttach' then
      require('maudelens.lens').refresh(event.buf)
      require('maudelens.properties').draw(event.buf)
      require('maudelens.trace').show_in_new_buffer()
    else
      require('maudelens.lens').clear(event.buf)
      -- Results outlast their buffer, but not the server that would mark them as out of date.
      if client:is_stopped() then
        require('maudelens.properties').forget(client.id)
      end
    end
  end,
})
vim.api.nvim_create_autocmd('LspNotify', {
  group = group,
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if client and client.name == 'maudelens' and event.data.method == 'textDocument/didChange' then
      local buffer = M.buffer(event.data.params.textDocument.uri)
      if buffer then
        require('maudelens.lens').refresh(buffer)
      end
    end
  end,
})

return M
