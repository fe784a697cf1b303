-- The properties of each document, and their signs in the gutter.
local client = require('maudelens.client')
local config = require('maudelens.config')

local M = {}

local namespace = vim.api.nvim_create_namespace('maudelens.properties')

---@type table<string, maudelens.Property[]>
local by_uri = {}

---The id of the client that sent each document's list.
---@type table<string, integer>
local senders = {}

---How long each property's last check took, which tells one result from the next.
---@type table<string, number?>
local durations = {}

---@type table<maudelens.Status|'queued', maudelens.Chunk>
local looks = {
  queued = { '…', 'MaudeRunning' },
  running = { '◌', 'MaudeRunning' },
  holds = { '✓', 'MaudeHolds' },
  violated = { '✗', 'MaudeViolated' },
  vacuous = { '∅', 'MaudeVacuous' },
  unknown = { '?', 'MaudeUnknown' },
  stale = { '↻', 'MaudeStale' },
}

---The sign of a property, which for @refute says whether its claim stands.
---@param property maudelens.Property
---@return maudelens.Chunk?
function M.look(property)
  if property.status == 'holds' or property.status == 'violated' then
    return property.passed and looks.holds or looks.violated
  end
  return looks[property.queued and 'queued' or property.status]
end

---@param uri string
---@return maudelens.Property[]
function M.list(uri)
  return by_uri[uri] or {}
end

---@param ref maudelens.PropertyRef
---@return maudelens.Property?
function M.find(ref)
  return vim.iter(M.list(ref.uri)):find(function(property)
    return property.id == ref.id
  end)
end

---The property on a row. One written there comes before an ad-hoc one.
---@param uri string
---@param row integer
---@param fresh? boolean ask the server, since its last list may be from before an edit
---@return maudelens.Property?
function M.at(uri, row, fresh)
  local answer = fresh and client.await('maudelens/properties', uri, { uri = uri })
  return vim.iter(answer and answer.properties or M.list(uri)):find(function(property)
    return property.range.start.line <= row and row <= property.range['end'].line
  end)
end

---@param buffer integer
---@return string
function M.summary(buffer)
  local counts, parts = {}, {}
  for _, property in ipairs(M.list(vim.uri_from_bufnr(buffer))) do
    local look = M.look(property)
    if look then
      counts[look] = (counts[look] or 0) + 1
    end
  end
  for _, status in ipairs({ 'running', 'queued', 'holds', 'violated', 'vacuous', 'unknown', 'stale' }) do
    local count = counts[looks[status]]
    parts[#parts + 1] = count and ('%s %d'):format(looks[status][1], count)
  end
  return table.concat(parts, ' ')
end

---The server that has a document's results, even if no buffer shows the document.
---@param uri string
---@return vim.lsp.Client?
function M.server_of(uri)
  return senders[uri] and vim.lsp.get_client_by_id(senders[uri])
end

---@param buffer integer
function M.draw(buffer)
  vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  for _, property in ipairs(M.list(vim.uri_from_bufnr(buffer))) do
    local look, row = M.look(property), property.range.start.line
    if look and row < vim.api.nvim_buf_line_count(buffer) then
      -- Above the priority of diagnostics, whose sign would hide the verdict.
      vim.api.nvim_buf_set_extmark(buffer, namespace, row, 0, {
        sign_text = look[1],
        sign_hl_group = look[2],
        priority = 50,
      })
    end
  end
end

---Takes the server's new list.
---@param list maudelens.PropertyList
---@param sender? integer the client's id
function M.update(list, sender)
  local trace = require('maudelens.trace')
  local finished ---@type maudelens.Property?
  for _, property in ipairs(list.properties) do
    local before = M.find({ uri = list.uri, id = property.id })
    -- A quick check may end before the server says that it runs.
    local key = list.uri .. property.id
    local is_new = before and before.status == 'running' or property.seconds and property.seconds ~= durations[key]
    if is_new and property.status ~= 'running' then
      finished, durations[key] = property, property.seconds
    end
  end
  by_uri[list.uri], senders[list.uri] = list.properties, sender

  local buffer = client.buffer(list.uri)
  if buffer then
    M.draw(buffer)
  end
  if finished then
    config.notify((finished.kind == 'adhoc' and '(:Maude keep writes it down) ' or '') .. finished.title)
  end
  if finished and finished.hasTrace and finished.status ~= 'stale' then
    trace.show({ uri = list.uri, id = finished.id })
  else
    trace.follow(list.uri)
  end
  vim.api.nvim_exec_autocmds('User', { pattern = 'MaudeProperties', data = list, modeline = false })
end

---Notes that the results of a file have followed it to another name, so that they are no news there.
---@param move lsp.FileRename
function M.move(move)
  for key, seconds in pairs(vim.deepcopy(durations)) do
    if vim.startswith(key, move.oldUri) then
      durations[move.newUri .. key:sub(#move.oldUri + 1)] = seconds
    end
  end
  require('maudelens.trace').follow_move(move)
end

---Drops all that a server has said.
---@param sender integer the client's id
function M.forget(sender)
  for uri, id in pairs(senders) do
    if id == sender then
      M.update({ uri = uri, properties = {} })
    end
  end
end

return M
