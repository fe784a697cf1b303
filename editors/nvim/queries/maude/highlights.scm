; A later pattern overrides an earlier one. Inside terms only the language server
; knows what a token is, so its semantic tokens do the rest.

(keyword) @keyword
(modifier) @keyword.modifier
["is" "from" "to" "in"] @keyword
(import (keyword) @keyword.import)
(directive (keyword) @keyword.import)
[(sort_declaration (keyword) @keyword.type)
 (subsort_declaration (keyword) @keyword.type)
 (class_declaration (keyword) @keyword.type)]

(comment) @comment @spell
((comment) @keyword.directive
  (#match? @keyword.directive "^(\\*\\*\\*|---)[ \t]*[@](check|refute|test|ignore)"))
(string) @string
(path) @string.special.path
(bounds) @number
(options) @keyword.modifier

(module_header (identifier) @module)
(view_header (identifier) @module)
(module_name) @module
(parameter (identifier) @variable.parameter)
(sort) @type
(operator) @function
(strat_declaration (identifier) @function)
(var_declaration (identifier) @variable)
(field (identifier) @variable.member)
(label (identifier) @label)
(attribute_name) @attribute
(attribute (identifier) @constant)
(hook (identifier) @constant.builtin)

[(arrow) (separator) "<" "@" "+" "*" "::"] @operator
((separator) @keyword
  (#any-of? @keyword "s.t." "such" "that" "by" "using"))
["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["." "," ":" "|"] @punctuation.delimiter
