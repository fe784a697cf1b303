" Highlighting for when the tree-sitter parser is not built.
if exists('b:current_syntax')
  finish
endif

syntax iskeyword @,48-57,_,-,'
syntax keyword maudeModule fmod mod smod omod fth th sth oth view is from to
syntax keyword maudeModule endfm endm endsm endom endfth endth endsth endoth endv
syntax match maudeImport /^\s*\zs\<\%(protecting\|pr\|extending\|ex\|including\|inc\|generated-by\|gb\|s\=load\|in\|eof\)\>/
syntax match maudeDeclaration /\%(^\s*\|\s\.\s\+\)\@<=\<\%(\%(sub\)\=sorts\=\|ops\=\|vars\=\|strats\=\|class\|subclass\%(es\)\=\|msgs\=\|c\=\%(mb\|eq\|rl\|sd\)\|cq\)\>/
syntax match maudeCommand /^\s*\zs\<\%(red\%(uce\)\=\|\%(d\=s\|[fe]\)\=rew\%(rite\)\=\|search\|x\=match\|parse\|select\|show\|set\)\>/
syntax keyword maudeControl if then else fi using by or-else matchrew xmatchrew amatchrew amatch idle fail choice sample
syntax keyword maudeAttribute assoc comm idem iter memo ctor owise otherwise nonexec frozen prec gather ditto metadata
syntax match maudeNumber /\<-\=\d\+\%(\.\d\+\)\=\>/
syntax match maudeQid /\<'[^[:space:]()[\]{},]*/
syntax region maudeString start=/"/ skip=/\\./ end=/"/ end=/$/
syntax match maudeComment /\%(^\|[[:space:]()[\]{},]\)\@1<=\%(\*\*\*\|---\).*/ contains=maudeAnnotation,@Spell
syntax region maudeComment start=/\%(^\|[[:space:]()[\]{},]\)\@1<=\%(\*\*\*\|---\)\s*(/ skip=/`./ end=/)/ contains=maudeNested,@Spell
syntax region maudeNested start=/`\@1<!(/ skip=/`./ end=/)/ contained transparent contains=maudeNested
syntax match maudeAnnotation /@\%(check\|refute\)\>/ contained
syntax sync fromstart

highlight default link maudeModule Keyword
highlight default link maudeImport Include
highlight default link maudeDeclaration Keyword
highlight default link maudeCommand Statement
highlight default link maudeControl Conditional
highlight default link maudeAttribute Special
highlight default link maudeNumber Number
highlight default link maudeQid Constant
highlight default link maudeString String
highlight default link maudeComment Comment
highlight default link maudeAnnotation SpecialComment

let b:current_syntax = 'maude'
