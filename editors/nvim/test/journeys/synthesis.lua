-- From a violated property to a strategy under which it holds.
return function(test, user, go_to)
  local function find_strategy(labels)
    user.type(
      ':lua vim.lsp.buf.code_action({ apply = true, filter = function(a) return a.title:find("^Find a") end })<CR>'
    )
    user.sees('may withhold: ')
    user.type('<C-u>' .. labels .. '<CR>')
  end

  test('a strategy is found once enough rules are controlled', function()
    vim.fn.writefile(vim.fn.readfile(vim.env.PLUGIN .. '/../../testdata/crossing.maude'), 'crossing.maude')
    user.type(':edit crossing.maude<CR>')
    go_to('refute quiet')
    user.sees('check property')
    user.type('grx')
    user.sees('▶')
    find_strategy('lower')
    user.finds('vim.bo.filetype', 'maudetrace')
    user.type('q')
    user.finds('vim.bo.filetype', 'maude')
    go_to('refute quiet')
    find_strategy('raise, lower cl<Tab>')
    user.finds("vim.fn.getline('.')", 'smod CROSSING-CONTROLLER is')
    go_to('using controller')
    user.sees('check property')
    user.type('grx')
    user.sees('✓ holds')
  end)
end
