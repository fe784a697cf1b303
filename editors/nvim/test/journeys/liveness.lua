-- Proving liveness: from an unfair loop, through the quick fix, to a doubt.
return function(test, user, go_to)
  test('a quick fix assumes fairness, and a hollow claim is doubted', function()
    vim.fn.writefile({
      'load model-checker',
      'mod MAIL is',
      '  including MODEL-CHECKER .',
      '  ops sent read burnt : -> State .',
      '  rl [mislay] : sent => sent .',
      '  rl [deliver] : sent => read .',
      '  ops arrived lost : -> Prop .',
      '  eq read |= arrived = true .',
      '  eq burnt |= lost = true .',
      '  *** @check sent |= <> arrived',
      '  *** @check sent |= [] (lost -> O arrived)',
      'endm',
    }, 'mail.maude')
    user.type(':edit mail.maude<CR>')
    user.sees('check for deadlocks')
    go_to('lost -> O')
    user.type(':Maude check<CR>')
    user.sees('✓ holds, but with 1 doubt')
    go_to('<> arrived')
    user.type(':Maude check<CR>')
    user.sees('✗ violated')
    go_to('<> arrived')
    user.type(
      ":lua vim.lsp.buf.code_action({ apply = true, context = { only = { 'quickfix' }, diagnostics = {} } })<CR>"
    )
    user.sees('<> arrived assuming weak deliver')
    user.type(':Maude check<CR>')
    user.sees('✓ holds %(2 states')
  end)
end
