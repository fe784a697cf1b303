-- The subcommands of :Maude.
local client = require('maudelens.client')
local config = require('maudelens.config')
local properties = require('maudelens.properties')
local trace = require('maudelens.trace')

local M = {}

---@class maudelens.Call
---@field uri string the document; in the trace buffer, that of the trace
---@field position lsp.Position the cursor's line
---@field property? maudelens.Property the one under the cursor
---@field text string what follows the subcommand
---@field visual boolean whether a range was given

---@param call maudelens.Call
local function ask(call)
  local fields = { 'initial', 'formula', 'strategy' }
  require('maudelens.prompt').check({ uri = call.uri, position = call.position, ask = fields })
end

---@param call maudelens.Call
---@param direction 1|-1
local function move(call, direction)
  local shown = trace.shown
  local distance = direction * (tonumber(call.text) or 1)
  -- The cursor is still on the property, so the first step lies ahead of it.
  if shown and distance > 0 and shown.step == 1 and not shown.entered and vim.bo.filetype ~= 'maudetrace' then
    distance = distance - 1
  end
  trace.select(shown and trace.step_from(shown.trace, shown.step, distance) or 1)
end

---@type table<string, fun(call: maudelens.Call)>
local subcommands = { ask = ask }

function subcommands.check(call)
  if call.property then
    client.execute('maudelens.check', { uri = call.uri, id = call.property.id })
  else
    ask(call)
  end
end

function subcommands.all(call)
  client.execute('maudelens.checkAll', { uri = call.uri }, function(results)
    -- After the news of the last check, which may still be on its way.
    vim.defer_fn(function()
      config.notify(#results == 0 and 'this file has no property' or properties.summary(client.buffer(call.uri) or 0))
    end, 200)
  end)
end

function subcommands.tests(call)
  require('maudelens.tests').list(call.uri)
end

function subcommands.test(call)
  require('maudelens.tests').run(call.uri)
end

function subcommands.coverage(call)
  require('maudelens.tests').coverage(call.uri)
end

function subcommands.cancel()
  for _, server in ipairs(vim.lsp.get_clients({ name = 'maudelens' })) do
    server:exec_cmd({ title = 'Stop', command = 'maudelens.cancel', arguments = { vim.empty_dict() } })
  end
end

function subcommands.keep(call)
  if call.text == 'test' then
    return client.execute('maudelens.keepAsTest', { uri = call.uri, id = call.property and call.property.id })
  end
  require('maudelens.prompt').keep(call.uri, call.property, call.text == 'refute')
end

function subcommands.move(call)
  require('maudelens.move').file(call.uri, call.text)
end

function subcommands.clear(call)
  client.execute('maudelens.clear', { uri = call.uri })
end

function subcommands.lens()
  require('maudelens.lens').run()
end

function subcommands.trace(call)
  local view = require('maudelens.view')
  if call.property and call.property.hasTrace then
    trace.show({ uri = call.uri, id = call.property.id }, view.open)
  elseif trace.shown then
    view.open()
  else
    config.notify('no trace is shown; check a property first')
  end
end

function subcommands.chart()
  require('maudelens.picture').chart()
end

function subcommands.graph(call)
  local ref = call.property and { uri = call.uri, id = call.property.id } or trace.shown and trace.ref(trace.shown)
  if ref then
    require('maudelens.picture').graph(ref, call.text)
  else
    config.notify('put the cursor on a property')
  end
end

subcommands.hide = trace.hide

function subcommands.next(call)
  move(call, 1)
end

function subcommands.previous(call)
  move(call, -1)
end

function subcommands.step(call)
  trace.select(math.floor(tonumber(call.text) or 1))
end

function subcommands.column(call)
  trace.add_column(call.text)
end

---@return string
local function selection()
  local mode = vim.fn.visualmode()
  return table.concat(
    vim.fn.getregion(vim.fn.getpos("'<"), vim.fn.getpos("'>"), { type = mode ~= '' and mode or 'v' }),
    '\n'
  )
end

---The selected term, the state in the trace buffer, or the property or command under the cursor.
---@param call maudelens.Call
---@param input? string
---@return maudelens.Inspection
local function subject(call, input)
  if vim.bo.filetype == 'maudetrace' and trace.shown then
    return vim.tbl_extend('force', trace.ref(trace.shown), { step = trace.shown.step - 1, input = input })
  end
  local term = call.visual and selection() or nil
  local id = not term and call.property and call.property.id or nil
  return { uri = call.uri, id = id, term = term, position = call.position, input = input }
end

for name, verb in pairs({ why = 'why', walk = 'steps', calls = 'trace', profile = 'profile' }) do
  subcommands[name] = function(call)
    require('maudelens.inspect').open(subject(call, verb .. ' ' .. call.text))
  end
end

function subcommands.debug(call)
  require('maudelens.debug').start(subject(call))
end

function subcommands.reduce(call)
  local term = call.visual and selection() or call.text
  client.execute('maudelens.reduce', { uri = call.uri, term = term, position = call.position }, function(result)
    require('maudelens.output').show('reduce', result.output)
  end)
end

subcommands.restart = client.restart

function subcommands.build()
  require('maudelens.build').server()
end

---@param command vim.api.keyset.create_user_command.command_args
function M.run(command)
  local name, text = command.args:match('^(%S*)%s*(.*)$')
  local subcommand = subcommands[name == '' and 'check' or name]
  if not subcommand then
    return config.notify(('there is no subcommand `%s`; see :help :Maude'):format(name), vim.log.levels.ERROR)
  end
  local uri, row = vim.uri_from_bufnr(0), vim.fn.line('.') - 1
  -- These must work while the server does not answer.
  local waits = vim.bo.filetype == 'maude' and not vim.list_contains({ 'cancel', 'restart', 'build' }, name)
  local property = properties.at(uri, row, waits)
  if vim.bo.filetype == 'maudetrace' and trace.shown then
    uri, property = trace.shown.trace.uri, properties.find(trace.shown.trace)
    row = property and property.range.start.line or 0
  end
  local position = { line = row, character = 0 }
  subcommand({ uri = uri, position = position, property = property, text = text, visual = command.range > 0 })
end

---@param lead string
---@param line string
---@return string[]
function M.complete(lead, line)
  if line:find('Maude%s+move%s') then
    return vim.fn.getcompletion(lead, 'file')
  end
  local names = line:find('Maude%s+%S+%s') and {} or vim.tbl_keys(subcommands)
  table.sort(names)
  return vim.tbl_filter(function(name)
    return vim.startswith(name, lead)
  end, names)
end

return M
