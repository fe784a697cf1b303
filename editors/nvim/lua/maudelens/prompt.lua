-- Asks for the missing parts of a check.
local client = require('maudelens.client')
local config = require('maudelens.config')

local M = {}

---@type table<maudelens.Field, string>
local prompts = { initial = 'Initial term', formula = 'Formula', strategy = 'Strategy, or - for none,' }

---The last answers in each document, offered again.
---@type table<string, table<maudelens.Field, string>>
local remembered = {}

---The last check that was asked for in each document.
---@type table<string, maudelens.PropertyRef>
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
---The likeliest answer stands in the prompt and not in the line, where typing would add to it.
---@param arguments maudelens.CheckArguments
function M.check(arguments)
  local fields, check = arguments.ask or {}, vim.deepcopy(arguments)
  check.ask = nil

  local where = { uri = arguments.uri, module = arguments.module, position = arguments.position }
  -- It waits, so that keys typed ahead go to the prompt.
  local suggestions, failure = client.await('maudelens/suggestions', arguments.uri, where)
  if not suggestions then
    return config.notify(failure or 'the server is not running; see :checkhealth maudelens', vim.log.levels.ERROR)
  end
  if suggestions.uri and suggestions.uri ~= arguments.uri then -- a file that loads this one prepares the module
    where = { uri = suggestions.uri, module = suggestions.module }
    check.uri, check.module, check.position = where.uri, where.module, nil
  end
  local uri = check.uri
  remembered[uri] = remembered[uri] or {}

  ---@param index integer
  ---@param problem? string what is wrong with the last answer
  local function ask(index, problem)
    local field = fields[index]
    if not field then
      return client.execute('maudelens.check', check, function(result)
        latest[arguments.uri] = result and { uri = result.uri or uri, id = result.id }
      end)
    end
    offered = suggestions[field]
    local likeliest = not problem and (check[field] or remembered[uri][field] or offered[1]) or ''
    local question = ('%s in %s'):format(prompts[field], suggestions.module)
    vim.ui.input({
      prompt = (problem and problem:gsub('%s*\n%s*', ' ') .. ' │ ' or '')
        .. (likeliest == '' and question or ('%s [%s]'):format(question, likeliest))
        .. ': ',
      default = problem and check[field] or nil,
      completion = "customlist,v:lua.require'maudelens.prompt'.complete",
    }, function(typed)
      local answer = typed == '' and likeliest or field == 'strategy' and typed == '-' and '' or typed
      if answer and (answer ~= '' or field == 'strategy') then
        check[field], remembered[uri][field] = answer, answer
        local problems = client.await('maudelens/validate', uri, vim.tbl_extend('force', where, { [field] = answer }))
        local wrong = problems and problems[field]
        ask(wrong and index or index + 1, wrong)
      end
    end)
  end
  ask(1)
end

---Writes an asked check into its file: the one under the cursor, or else the last.
---@param uri string
---@param property? maudelens.Property
---@param refute boolean write @refute, and not @check
function M.keep(uri, property, refute)
  local ref = property and property.kind == 'adhoc' and { uri = uri, id = property.id } or latest[uri]
  if not ref then
    return config.notify('there is no check to keep; :Maude ask makes one')
  end
  client.execute('maudelens.keep', { uri = ref.uri, id = ref.id, refute = refute }, function()
    latest[uri] = nil
  end)
end

return M
