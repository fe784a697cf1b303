-- Asks for the missing parts of a check.
local client = require('maudelens.client')
local config = require('maudelens.config')

local M = {}

---@type table<maudelens.Field, string>
local prompts = { initial = 'Initial term: ', formula = 'Formula: ', strategy = 'Strategy (empty for none): ' }

---The last answers in each document, offered again.
---@type table<string, table<maudelens.Field, string>>
local remembered = {}

---The id of the last check that was asked for in each document.
---@type table<string, string>
local latest = {}

---@type string[]
local offered = {}

---Completes in the prompt from the server's suggestions.
---@param lead string
---@return string[]
function M.complete(lead)
  return vim.tbl_filter(function(suggestion)
    return vim.startswith(suggestion, lead)
  end, offered)
end

---Prompts for each field of `ask` in turn, again while its answer is wrong, and then checks.
---@param arguments maudelens.CheckArguments
function M.check(arguments)
  local uri, fields = arguments.uri, arguments.ask or {}
  local check = vim.deepcopy(arguments)
  check.ask = nil
  remembered[uri] = remembered[uri] or {}

  local where = { uri = uri, module = arguments.module, position = arguments.position }
  client.request('maudelens/suggestions', uri, where, function(suggestions)
    ---@param index integer
    ---@param problem? string what is wrong with the last answer
    local function ask(index, problem)
      local field = fields[index]
      if not field then
        return client.execute('maudelens.check', check, function(result)
          latest[uri] = result and result.id
        end)
      end
      offered = suggestions[field]
      vim.ui.input({
        prompt = (problem and problem:gsub('%s*\n%s*', ' ') .. ' │ ' or '') .. prompts[field],
        default = check[field] or remembered[uri][field] or offered[1],
        completion = "customlist,v:lua.require'maudelens.prompt'.complete",
      }, function(answer)
        if answer and (answer ~= '' or field == 'strategy') then
          check[field], remembered[uri][field] = answer, answer
          local problems = client.await('maudelens/validate', uri, vim.tbl_extend('force', where, { [field] = answer }))
          local wrong = problems and problems[field]
          ask(wrong and index or index + 1, wrong)
        end
      end)
    end
    ask(1)
  end)
end

---Writes an asked check into its file: the one under the cursor, or else the last.
---@param uri string
---@param property? maudelens.Property
---@param refute boolean write @refute, and not @check
function M.keep(uri, property, refute)
  local id = property and property.kind == 'adhoc' and property.id or latest[uri]
  if not id then
    return config.notify('there is no check to keep; :Maude ask makes one')
  end
  client.execute('maudelens.keep', { uri = uri, id = id, refute = refute }, function()
    latest[uri] = nil
  end)
end

return M
