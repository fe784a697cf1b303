-- Stands in for nvim-dap: the adapters and run of its API, over a small client of the protocol.
local M = { adapters = {}, events = {} }

local job, seq, answers, pending = 0, 0, {}, ''

local function receive(_, data)
  pending = pending .. table.concat(data, '\n')
  while true do
    local length, start = pending:match('^Content%-Length: (%d+)\r\n\r\n()')
    if not length or #pending < start + length - 1 then
      return
    end
    local message = vim.json.decode(pending:sub(start, start + length - 1))
    pending = pending:sub(start + length)
    if message.type == 'event' then
      table.insert(M.events, message.event)
    else
      answers[message.request_seq] = message
    end
  end
end

function M.request(command, arguments)
  seq = seq + 1
  local text = vim.json.encode({ seq = seq, type = 'request', command = command, arguments = arguments })
  vim.fn.chansend(job, ('Content-Length: %d\r\n\r\n%s'):format(#text, text))
  assert(vim.wait(60000, function()
    return answers[seq] ~= nil
  end))
  assert(answers[seq].success, answers[seq].message)
  return answers[seq].body
end

function M.run(configuration)
  M.adapters[configuration.type](function(adapter)
    job = vim.fn.jobstart({ adapter.command, unpack(adapter.args) }, { on_stdout = receive })
  end)
  M.request('initialize', { adapterID = 'nvim-dap' })
  M.request(configuration.request, configuration)
  M.request('configurationDone')
end

function M.frames()
  return vim.tbl_map(function(frame)
    return frame.name
  end, M.request('stackTrace', { threadId = 1 }).stackFrames)
end

return M
