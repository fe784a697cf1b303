if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = true

vim.bo.commentstring = '---- %s' -- `*** (` would start a bracketed comment
vim.bo.comments = 'b:***>,b:--->,b:***,b:----,b:---'
vim.bo.suffixesadd = '.maude'
vim.opt_local.iskeyword:append({ '-', "'" })
vim.b.match_words =
  [[\<[fso]\=\%(mod\|th\)\>:\<end[fso]\=\%(m\|th\)\>,\<view\>:\<endv\>,\<if\>\%(.*\<then\>\)\@=:\<else\>:\<fi\>]]
vim.b.undo_ftplugin = 'setlocal commentstring< comments< suffixesadd< iskeyword< | unlet! b:match_words'

require('maudelens').attach(vim.api.nvim_get_current_buf())
