-- Each test starts a fresh Neovim on light.maude, types, and reads the screen.
local plugin = assert(vim.env.PLUGIN)
local user = dofile(plugin .. '/test/user.lua')

---@type [string, fun()][]
local tests = {}

---@param name string
---@param steps fun()
local function test(name, steps)
  tests[#tests + 1] = { name, steps }
end

---@param text string
local function go_to(text)
  user.type((":call search('\\V%s')<CR>"):format(text:gsub('<', '<lt>')))
end

---@param group string
---@return string code for the text that has a highlight in the current buffer
local function highlighted(group)
  return ([[vim.iter(vim.api.nvim_buf_get_extmarks(0, -1, 0, -1, { details = true }))
    :filter(function(mark) return mark[4].hl_group == %q end)
    :map(function(mark) return vim.api.nvim_buf_get_text(0, mark[2], mark[3], mark[4].end_row, mark[4].end_col, {})[1] end)
    :next()]]):format(group)
end

local function find_counterexample()
  go_to('<> [] moving')
  user.type('grx')
  user.sees('✗ violated')
  user.sees('▶%s+1%s+·%s+wait%s+ψ%(red, 1%)')
end

test('an error comes and goes', function()
  user.type(':%s/ψ(C, N) => ψ(C, s N)/ψ(C, N) => ψ(C, s Nn)/<CR>')
  user.finds('vim.tbl_map(function(d) return { d.lnum, d.col, d.code } end, vim.diagnostic.get(0, { severity = 1 }))', {
    { 16, #'  rl [age] : ψ(C, N) => ψ(C, s ', 'unknown-token' },
  })
  user.type('u')
  user.finds('#vim.diagnostic.get(0, { severity = 1 })', 0)
end)

test('a hover gives the finiteness verdict', function()
  go_to('cycle := ')
  user.type('K')
  user.sees('tail call')
end)

test('each status has its own lens and sign', function()
  go_to('[] <> moving')
  user.type(':lua vim.lsp.codelens.run()<CR>')
  user.sees('✓ holds[^\n]*\n✓%s+%*%*%* @check')
  go_to('using fail')
  user.type(':Maude check<CR>')
  user.sees('∅ vacuous[^\n]*\n∅%s+%*%*%* @check')
  go_to('using age')
  user.type('grx')
  user.sees('◌ checking… [%d,]+ states, [^\n]* cancel\n◌')
  user.type(':Maude cancel<CR>')
  user.sees('%? unknown: it was cancelled\n%?')
  user.finds("require('maudelens').status()", '✓ 1 ∅ 1 ? 1')
  user.type(':%s/red => green/red => amber/<CR>')
  user.sees('↻ out of date[^\n]*\n↻')
  user.sees_no('✓ holds[^\n]*\n[^\n]*@check')
end)

test('stepping shows the rule, the strategy and the values', function()
  find_counterexample()
  user.sees('╭▸ 2%s+·%s+go[^\n]*\n%s+│%s+3%s+●%s+slow[^\n]*\n%s+╰─ 4')
  user.sees('rl %[slow%][^\n]*◂ step 3')
  user.sees('rl %[wait%][^\n]*\n%s+step 1 of 4[^\n]*\n%s+by wait on line 26\n%s+C = red   N = 0')
  user.type(']x')
  user.finds("vim.fn.line('.')", 16)
  user.type('2]x')
  user.finds(highlighted('MaudeCurrentRule'), 'rl [slow] : green => amber .')
  user.finds(highlighted('MaudeCurrentStrategy'), 'slow')
  user.finds("vim.fn.line('.')", 14)
  user.type(']x]x')
  user.sees('step 2 of 4')
  user.type('[x')
  user.sees('step 1 of 4')
  -- The places follow an edit that cannot change the verdict.
  user.type('ggO*** A light.<Esc>]x')
  user.finds("vim.fn.getline('.')", '  rl [go] : red => green .')
end)

test('the location list has the steps', function()
  find_counterexample()
  user.finds('vim.tbl_map(function(item) return item.lnum end, vim.fn.getloclist(0))', { 16, 13, 14, 15 })
  user.type(':lnext<CR>')
  user.sees('step 2 of 4')
end)

test('the trace buffer evaluates and copies', function()
  find_counterexample()
  user.type(':Maude trace<CR>')
  user.sees('✗ counterexample  ψ%(red, 1%) |= <> %[%] moving using start')
  user.type('jj')
  user.sees('step 3 of 4')
  user.type('yy')
  user.finds([[vim.fn.getreg('"')]], 'ψ(green, 0)')
  user.type('atimer(%t) + 40<CR>')
  user.sees('1%s+·%s+41%s+wait')
  user.type('Y')
  user.finds([[select(2, vim.fn.getreg('"'):gsub('ψ%(%a+, %d%)', ''))]], 5)
  user.type('<CR>')
  user.finds("vim.fn.getline('.')", '  rl [slow] : green => amber .')
end)

test('a stale trace says so, and undo brings it back', function()
  find_counterexample()
  user.type(':Maude trace<CR>')
  user.sees('✗ counterexample')
  user.type('<C-w>p:%s/red => green/red => amber/<CR>')
  user.sees('↻ out of date  ψ')
  user.sees_no('◂ step')
  user.finds('vim.fn.getloclist(0)', {})
  user.type('u')
  user.sees('✗ counterexample')
  user.sees('◂ step 3')
end)

test('a trace of 5,000 steps', function()
  go_to('5000')
  user.type('grx')
  user.sees('◂ steps 1 2 3 4 5 6 7 8 and 4992 more')
  user.type(':Maude trace<CR>')
  user.sees('✗ counterexample')
  user.type('G')
  user.sees('↺ 5001%s+·%s+solution%s+ψ%(red, 0%)')
  user.sees('\n%s+#%s+moving%s+next%s+state\n%s+49%d%d') -- the heading stays in view
end)

test('a command asks for the parts of a check', function()
  user.type('gg:Maude ask<CR>')
  user.await('the prompt', function()
    return user.eval('vim.fn.getcmdprompt()'):find('^Initial term in LIGHT%S* %[ψ')
  end)
  user.type('ψ(amber, 0)<CR>O moving<CR>stop<CR>')
  user.sees('✗ violated[^\n]*ψ%(amber, 0%) |= O moving using stop')
  user.type(':Maude ask<CR><CR><CR>-<CR>')
  user.sees('✗ violated[^\n]*ψ%(amber, 0%) |= O moving [^u]')
end)

test('a wrong answer is asked again, and the check is kept', function()
  ---@param pattern string
  local function prompted(pattern)
    user.await(pattern, function()
      return user.eval('vim.fn.getcmdprompt()'):find(pattern)
    end)
  end
  user.type('G:Maude ask<CR>')
  prompted('^Initial term')
  user.type('<C-u>ψ(amber, 0)<CR><C-u>O movng<CR>')
  prompted('movng.*Formula in %S+: $')
  user.type('<BS><BS>ing<CR><C-u>stop<CR>')
  user.sees('✗ violated[^\n]*ψ%(amber, 0%) |= O moving using stop')
  user.type(':Maude keep<CR>')
  user.sees('%*%*%* @%a+ ψ%(amber, 0%) |= O moving using stop\n[^\n]*\n[^\n]*\n%s*▶')
end)

test('a result outlasts its buffer, and a moved file stays loaded', function()
  vim.fn.writefile({ 'load light', '*** @check ψ(red, 1) |= <> [] moving using start' }, 'main.maude')
  user.type(':edit main.maude<CR>')
  user.sees('load light\n[^\n]*check property')
  user.type('Ggrx')
  user.sees('▶')
  user.type(':bdelete<CR>2]x')
  user.sees('step 2 of 4')
  user.type(':edit main.maude<CR>')
  user.sees('\n✗%s+%*%*%* @check')
  user.type(':edit light.maude<CR>:Maude move parts/lamp.maude<CR>')
  user.finds("vim.fn.getbufline('main.maude', 1)", { 'load parts/lamp' })
  user.finds("{ vim.fn.filereadable('light.maude'), vim.fn.filereadable('parts/lamp.maude') }", { 0, 1 })
  user.type(':wall<CR>:edit main.maude<CR>:Maude move claims.maude<CR>')
  user.finds("vim.fn.expand('%:t')", 'claims.maude')
  user.sees('\n✗%s+%*%*%* @check')
  user.sees('▶')
  user.type(']x')
  user.finds("{ vim.fn.expand('%:t'), vim.fn.line('.') }", { 'lamp.maude', 14 })
end)

test('checks wait their turn, and all stop', function()
  local lines = { 'load light' }
  for start = 1, vim.uv.available_parallelism() + 1 do
    lines[#lines + 1] = ('*** @check ψ(red, %d) |= [] ~ moving using age *'):format(start)
  end
  vim.fn.writefile(lines, 'many.maude')
  user.type(':edit many.maude<CR>')
  user.sees('load light[^\n]*\n[^\n]*check property')
  user.type(':%g/@check/Maude check<CR>')
  user.sees('\n◌%s+%*%*%* @check')
  user.sees('\n…%s+%*%*%* @check')
  user.type(':buffer light.maude<CR>:Maude cancel<CR>')
  user.finds("require('maudelens').status(vim.fn.bufnr('many.maude')):find('^%? %d+$') ~= nil", true)
end)

test('commands and selections run', function()
  user.type(':lua vim.ui.select = function(lenses, _, choose) choose(lenses[1]) end<CR>Ggrx')
  user.sees('⇒ NzNat: 3')
  user.type('0wvf+2h:Maude reduce<CR>')
  user.sees('result NzNat: 2')
end)

test('rules in a loaded file', function()
  vim.fn.writefile({ 'load light', '*** @check ψ(red, 1) |= <> [] moving using start' }, 'main.maude')
  user.type(':edit main.maude<CR>')
  user.sees('load light\n[^\n]*check property')
  user.type(':bdelete #<CR>Ggrx')
  user.sees('▶')
  user.type('2]x')
  user.sees('rl %[go%][^\n]*◂ step 2')
  user.type(':split main.maude<CR><C-w>p:%s/red => green/red => amber/<CR>')
  user.sees('↻ out of date')
  user.sees_no('◂ step')
end)

test('no verdict outlives the server', function()
  find_counterexample()
  user.type(':lua vim.lsp.get_clients()[1].rpc.terminate()<CR>')
  user.sees_no('violated %([^\n]*\n[^\n]*@check')
  user.sees_no('◂ step')
  user.finds("require('maudelens').status()", '')
  for _ = 1, 2 do
    user.type(':Maude restart<CR>')
    user.sees_no('◂ step')
    user.sees('<> %[%] moving using start  ▸ check property')
    find_counterexample()
  end
end)

test('a claim keeps its verdict in another layout', function()
  find_counterexample()
  user.type('0f|i  <Esc>A <Esc>o*** @check ψ(red, 1) |= True<Esc>')
  user.sees('|= True  ▸ check property')
  user.finds("require('maudelens').status()", '✗ 1')
end)

test('a file comes out as typed', function()
  local lines = vim.tbl_map(vim.trim, vim.fn.readfile('light.maude'))
  user.type(':edit typed.maude<CR>')
  user.finds('#vim.lsp.get_clients({ bufnr = 0 })', 1)
  user.type('i')
  for _, line in ipairs(lines) do
    user.type(line:gsub('<', '<lt>') .. '<CR>')
  end
  user.type('<Esc>')
  user.finds("vim.tbl_map(vim.trim, vim.fn.getline(1, vim.fn.line('$') - 1))", lines)
end)

test('comments toggle, even on a bracket', function()
  user.type('Go(1 + 2) .<CR>*** red 4 .<CR>*** @check a |= b<Esc>kkgccjgcc')
  local last = "vim.fn.getline(vim.fn.line('$') - 2, '$')"
  user.finds(last, { '---- (1 + 2) .', 'red 4 .', '*** @check a |= b' })
  user.type('kgccjgcj')
  user.finds(last, { '(1 + 2) .', '---- red 4 .', '---- *** @check a |= b' })
  user.type('Vjgc')
  user.type('Ggccgcc')
  user.finds(last, { '(1 + 2) .', 'red 4 .', '*** @check a |= b' })
end)

test('a completed call shows its signature', function()
  user.type(':set completeopt=menuone<CR>')
  user.type(':lua vim.lsp.completion.enable(true, vim.lsp.get_clients()[1].id, 0)<CR>Gored gc<C-x><C-o>')
  user.finds('vim.fn.pumvisible()', 1)
  user.type('<C-y>')
  user.sees('gcd%(%a+, %a+%) %-> ')
end)

test('the trace buffer lists all its keys on a small screen', function()
  find_counterexample()
  user.type(':set lines=24 cmdheight=1<CR>:Maude trace<CR>')
  user.sees('g%? for keys')
  user.type('g?')
  user.sees('Go to the rule.*Copy the trace.*q%s+Close')
  user.type('j')
  user.sees_no('Copy the trace')
end)

test('new lines are indented', function()
  user.type(':set shiftwidth=2 expandtab<CR>Gofmod A is *** note<CR>eq a =<CR>b .<CR>sort S .<CR>endfm<Esc>')
  user.finds(
    "vim.fn.getline(vim.fn.line('$') - 4, '$')",
    { 'fmod A is *** note', '  eq a =', '    b .', '  sort S .', 'endfm' }
  )
end)

test('the parser, its queries, the health check and the help', function()
  user.finds('vim.treesitter.highlighter.active[vim.api.nvim_get_current_buf()] ~= nil', true)
  user.finds('vim.treesitter.get_captures_at_pos(0, 2, 6)[1].capture', 'module')
  user.type(':setlocal foldmethod=expr foldexpr=v:lua.vim.treesitter.foldexpr()<CR>')
  user.finds('{ vim.fn.foldlevel(1), vim.fn.foldlevel(4) }', { 0, 1 })
  user.type(':checkhealth maudelens<CR>')
  user.sees('the indents query fits it')
  assert(not user.screen():find('ERROR'), user.screen())
  user.type(':help maudelens-traces<CR>')
  user.sees('share one current step')
  for _, name in ipairs({ 'highlights', 'folds', 'indents' }) do
    local original = vim.fn.readfile(('%s/../../syntax/grammar/queries/%s.scm'):format(plugin, name))
    local copy = vim.fn.readfile(('%s/queries/maude/%s.scm'):format(plugin, name))
    assert(vim.deep_equal(original, copy), name .. '.scm differs from that of the grammar')
  end
end)

-- Each file of journeys returns a function that adds its tests.
for _, path in ipairs(vim.fn.glob(plugin .. '/test/journeys/*.lua', false, true)) do
  dofile(path)(test, user, go_to)
end

local failed = 0
for _, entry in ipairs(tests) do
  if entry[1]:find(vim.env.ONLY or '', 1, true) then
    -- The folder is the workspace, so each test gets its own.
    local folder = vim.fn.tempname()
    vim.fn.mkdir(folder)
    vim.fn.chdir(folder)
    vim.fn.writefile(vim.fn.readfile(plugin .. '/test/light.maude'), 'light.maude')
    user.start()
    local passed, problem = pcall(function()
      user.type(':edit light.maude<CR>')
      user.sees('check property')
      entry[2]()
      assert(user.eval('vim.v.errmsg') == '', user.eval('vim.fn.execute("messages")'))
    end)
    user.stop()
    io.write(
      passed and 'ok      ' or 'FAILED  ',
      entry[1],
      '\n',
      passed and '' or tostring(problem):gsub('\n[~\n]+', '\n') .. '\n'
    )
    failed = failed + (passed and 0 or 1)
  end
end
os.exit(math.min(failed, 1))
