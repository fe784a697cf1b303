---@meta
-- The types of docs/protocol.md, as far as the plugin reads them.

---@alias maudelens.Status 'unchecked'|'running'|'holds'|'violated'|'vacuous'|'unknown'|'stale'
---@alias maudelens.Field 'initial'|'formula'|'strategy'

---@class maudelens.PropertyRef
---@field uri string
---@field id string

---@class maudelens.Property
---@field id string
---@field kind 'check'|'refute'|'test'|'command'|'adhoc'
---@field range lsp.Range
---@field label string
---@field name? string
---@field status maudelens.Status
---@field queued? boolean it is running, but waits for a core or for memory
---@field title string
---@field passed? boolean
---@field seconds? number
---@field message? string why it did not pass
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

---@class maudelens.Change
---@field place? string
---@field before? string none for an item that was added
---@field after? string none for an item that was removed

---A step, with the numbers of its sites replaced by their locations.
---@class maudelens.Step
---@field label string
---@field values boolean[]
---@field changes? maudelens.Change[]
---@field objects? string[]
---@field pieces? maudelens.Piece[] the whole state, if all states are short
---@field rule? lsp.Location
---@field strategy? lsp.Location
---@field bindings? {variable: string, value: string}[]
---@field facts? {name: string, value: string}[]

---@class maudelens.Trace: maudelens.PropertyRef
---@field trace integer which of the property's traces it is, from 0
---@field titles string[] of all of them
---@field label string
---@field kind 'counterexample'|'witness'|'path'
---@field stale boolean
---@field explanation string
---@field notes? string[]
---@field columns? maudelens.Column[]
---@field propositions string[]
---@field loopStart integer from 0; -1 for a finite path
---@field violation integer from 0; -1 if only the loop breaks the formula
---@field steps maudelens.Step[]
---@field hidden? integer the number of steps that are folded away

---A piece of text and its highlight group, as in virtual text.
---@alias maudelens.Chunk [string, string?]
