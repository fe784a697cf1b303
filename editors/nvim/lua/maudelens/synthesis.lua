-- Asks which rules a strategy may withhold, and has the server look for one.
local client = require('maudelens.client')

local M = {}

---The last answer in each document, offered again.
---@type table<string, string>
local remembered = {}

---@type string[]
local offered = {}

---Completes the last label in the prompt.
---@param lead string
---@return string[]
function M.complete(lead)
  local before, start = lead:match('^(.-)([^%s,]*)$')
  return vim
    .iter(offered)
    :filter(function(label)
      return vim.startswith(label, start)
    end)
    :map(function(label)
      return before .. label
    end)
    :totable()
end

---@param uri string
---@param name string
local function go_to_module(uri, name)
  if client.buffer(uri) == vim.api.nvim_get_current_buf() then
    vim.fn.search('\\V\\^smod ' .. vim.fn.escape(name, '\\') .. ' is', 'sw')
  end
end

---The news of the property's new trace may overtake a request for it, and the view follows that.
---@param ref maudelens.PropertyRef
local function show_play(ref)
  local trace, view = require('maudelens.trace'), require('maudelens.view')
  if trace.shown then
    view.open()
  end
  trace.show(ref, view.open)
end

---@param question {uri: string, id: string, labels: string[]}
function M.ask(question)
  local ref = { uri = question.uri, id = question.id }
  offered = question.labels
  vim.ui.input({
    prompt = 'Rules that the strategy may withhold: ',
    default = remembered[ref.uri] or table.concat(offered, ' '),
    completion = "customlist,v:lua.require'maudelens.synthesis'.complete",
  }, function(answer)
    local control = vim.split(answer or '', '[%s,]+', { trimempty = true })
    if #control == 0 then
      return
    end
    remembered[ref.uri] = answer
    client.execute('maudelens.synthesize', { uri = ref.uri, id = ref.id, control = control }, function(result)
      if result.verdict == 'impossible' then
        show_play(ref)
      elseif result.verdict == 'found' then
        go_to_module(ref.uri, result.module)
      end
    end)
  end)
end

return M
