-- From an unknown to a verdict, by the next step that its lens offers.
return function(test, user, go_to)
  test('an unknown offers symmetry as a lens', function()
    local model = vim.fn.readfile(vim.env.PLUGIN .. '/../../testdata/permits.maude')
    vim.fn.writefile(
      vim.tbl_map(function(line)
        return (line:gsub('%-%-symmetry Node', '--max-states 400'))
      end, model),
      'permits.maude'
    )
    user.type(':edit permits.maude<CR>')
    user.sees('omod PERMITS')
    go_to('@check careful')
    user.sees('check property')
    user.type('grx')
    user.sees('%? unknown: the limit of 400 states[^\n]*simulate')
    user.type(':lua vim.ui.select = function(items, _, choose) choose(items[3], 3) end<CR>grx')
    user.sees('✓ holds %(315 states')
  end)
end
