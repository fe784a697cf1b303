-- The claims and tests of the whole workspace, in the quickfix list.
local client = require('maudelens.client')
local config = require('maudelens.config')
local properties = require('maudelens.properties')

local M = {}

---@class maudelens.ListedTest
---@field ref maudelens.PropertyRef
---@field property maudelens.Property

---@class maudelens.Use : lsp.Location
---@field text string
---@field count integer

---@param uri string any document of the workspace
---@param done fun(tests: maudelens.ListedTest[])
local function find(uri, done)
  client.request('maudelens/workspaceProperties', uri, vim.empty_dict(), function(lists)
    local tests = {}
    for _, list in ipairs(lists) do
      for _, property in ipairs(list.properties) do
        if property.kind ~= 'adhoc' then
          tests[#tests + 1] = { ref = { uri = list.uri, id = property.id }, property = property }
        end
      end
    end
    if #tests == 0 then
      return config.notify('the workspace has no test')
    end
    done(tests)
  end)
end

---@param uri string
---@param range lsp.Range
---@param text string
---@return vim.quickfix.entry
local function entry(uri, range, text)
  return { filename = vim.uri_to_fname(uri), lnum = range.start.line + 1, text = text }
end

---@param title string
---@param items vim.quickfix.entry[]
local function show(title, items)
  vim.fn.setqflist({}, ' ', { title = title, items = items })
  local window = vim.api.nvim_get_current_win()
  vim.cmd('botright cwindow')
  vim.api.nvim_set_current_win(window)
end

---Lists every test with what is known of it.
---@param uri string
function M.list(uri)
  find(uri, function(tests)
    local items, passed = {}, 0
    for index, test in ipairs(tests) do
      local property = test.property
      local look = properties.look(property)
      local text = ('%s %s'):format(look and look[1] or '·', property.name or property.label)
      if property.passed and property.status ~= 'vacuous' then
        passed = passed + 1
      elseif property.message then
        text = ('%s: %s'):format(text, property.message:gsub('%s*\n%s*', '; '):gsub('  +', ' '))
      end
      items[index] = entry(test.ref.uri, property.range, text)
    end
    show(('Maude tests: %d of %d passed'):format(passed, #tests), items)
  end)
end

---Runs every test, and then lists them.
---@param uri string
function M.run(uri)
  find(uri, function(tests)
    local files = {} ---@type string[]
    for _, test in ipairs(tests) do
      if files[#files] ~= test.ref.uri then
        files[#files + 1] = test.ref.uri
      end
    end
    local left = #files
    for _, file in ipairs(files) do
      client.execute('maudelens.checkAll', { uri = file }, function()
        left = left - 1
        if left == 0 then
          M.list(uri)
        end
      end)
    end
  end)
end

---Lists what no test uses.
---@param uri string
function M.coverage(uri)
  find(uri, function(tests)
    local refs = vim.tbl_map(function(test)
      return test.ref
    end, tests)
    client.execute('maudelens.coverage', { uri = uri, properties = refs }, function(coverage)
      local items = {}
      for _, use in
        ipairs(coverage.uses --[=[@as maudelens.Use[]]=])
      do
        if use.count == 0 then
          items[#items + 1] = entry(use.uri, use.range, 'unused ' .. use.text)
        end
      end
      show('Maude coverage: ' .. coverage.summary, items)
      local doubt = coverage.incomplete[1] and '; the counts may be too low: ' .. coverage.incomplete[1] or ''
      config.notify('coverage: ' .. coverage.summary .. doubt)
    end)
  end)
end

return M
