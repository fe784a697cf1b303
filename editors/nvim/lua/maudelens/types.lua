---@meta
-- The types of docs/protocol.md, as far as the plugin reads them.

---@alias maudelens.Status 'unchecked'|'running'|'holds'|'violated'|'vacuous'|'unknown'|'stale'
---@alias maudelens.Field 'initial'|'formula'|'strategy'

---@class maudelens.PropertyRef
---@field uri string
---@field id string

---@class maudelens.Property
---@field id string
---@field kind 'check'|'refute'|'command'|'adhoc'
---@field range lsp.Range
---@field label string
---@field status maudelens.Status
---@field queued? boolean it is running, but waits for a core or for memory
---@field title string
---@field passed? boolean
---@field seconds? number
---@field hasTrace boolean

---@class maudelens.PropertyList
---@field uri string
---@field properties maudelens.Property[]

---@class maudelens.CheckArguments
---@field uri string
---@field id? string
---@field module? string
---@field position? lsp.Position
---@field initial? string
---@field formula? string
---@field strategy? string
---@field ask? maudelens.Field[]

---@class maudelens.Piece
---@field text string
---@field changed? boolean the step before produced it
---@field redex? boolean this step rewrites it
---@field folded? boolean it is far enough from both to be hidden

---@class maudelens.Step
---@field term string
---@field label string
---@field values boolean[]
---@field pieces? maudelens.Piece[] of the term; an older server sends none
---@field rule? lsp.Location
---@field strategy? lsp.Location
---@field bindings {name: string, value: string}[]

---@class maudelens.Trace: maudelens.PropertyRef
---@field label string
---@field kind 'counterexample'|'witness'|'path'
---@field stale boolean
---@field explanation string
---@field propositions string[]
---@field loopStart integer from 0; -1 for a finite path
---@field steps maudelens.Step[]

---A piece of text and its highlight group, as in virtual text.
---@alias maudelens.Chunk [string, string?]
