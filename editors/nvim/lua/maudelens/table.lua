-- Lays a trace out as a table: one row of chunks for each step.
local M = {}

local width = vim.api.nvim_strwidth

-- A user's column is cut to this width, to keep the states in view.
local widest_value = 40

---@param text string
---@return string
local function one_line(text)
  return (text:gsub('%s*\n%s*', ' '))
end

---@param text string
---@param columns integer
---@return string
local function pad(text, columns)
  if width(text) > columns then
    text = vim.fn.strcharpart(text, 0, columns - 1) .. '…'
  end
  return text .. (' '):rep(columns - width(text) + 2)
end

---A state, with what the last step produced and what this one rewrites marked.
---@param shown maudelens.Shown
---@param step maudelens.Step
---@return maudelens.Chunk[]
function M.state(shown, step)
  local chunks = {}
  for i, piece in ipairs(step.pieces or { { text = step.term } }) do
    local group = piece.changed and piece.redex and { 'MaudeChanged', 'MaudeRedex' }
      or piece.changed and 'MaudeChanged'
      or piece.redex and 'MaudeRedex'
      or 'Normal'
    chunks[i] = shown.folded and piece.folded and { '…', 'MaudeMuted' } or { one_line(piece.text), group }
  end
  return chunks
end

---The part of the bracket around the loop that lies beside a step.
---@param trace maudelens.Trace
---@param number integer
---@return string
local function loop_mark(trace, number)
  local first = trace.loopStart + 1
  if first == 0 or number < first then
    return '   '
  elseif number == first then
    return number == #trace.steps and ' ↺ ' or '╭▸ '
  end
  return number == #trace.steps and '╰─ ' or '│  '
end

---@class maudelens.Table
---@field header string
---@field row fun(number: integer): maudelens.Chunk[]

---@param shown maudelens.Shown
---@return maudelens.Table
function M.layout(shown)
  local trace = shown.trace
  local number_format = '%' .. #tostring(#trace.steps) .. 's  '
  local label_width = #'next'
  for _, step in ipairs(trace.steps) do
    label_width = math.max(label_width, width(step.label))
  end

  local header = { '   ', number_format:format('#') }
  for _, proposition in ipairs(trace.propositions) do
    header[#header + 1] = one_line(proposition) .. '  '
  end
  local widths = {} ---@type integer[]
  for i, column in ipairs(shown.columns) do
    widths[i] = width(column.term)
    for _, value in ipairs(column.values) do
      widths[i] = math.max(widths[i], math.min(width(one_line(value)), widest_value))
    end
    header[#header + 1] = pad(column.term, widths[i])
  end
  header[#header + 1] = pad('next', label_width) .. 'state'

  ---@param number integer
  ---@return maudelens.Chunk[]
  local function row(number)
    local step = trace.steps[number]
    local chunks = { { loop_mark(trace, number), 'MaudeLoop' }, { number_format:format(number), 'MaudeStepNumber' } }
    for i, proposition in ipairs(trace.propositions) do
      local value = step.values[i]
      chunks[#chunks + 1] =
        { pad(value and '●' or '·', width(one_line(proposition))), value and 'MaudeTrue' or 'MaudeMuted' }
    end
    for i, column in ipairs(shown.columns) do
      chunks[#chunks + 1] = { pad(one_line(column.values[number] or ''), widths[i]), 'MaudeBinding' }
    end
    chunks[#chunks + 1] = { pad(step.label, label_width), 'MaudeLabel' }
    return vim.list_extend(chunks, M.state(shown, step))
  end
  return { header = table.concat(header), row = row }
end

---@param chunks maudelens.Chunk[]
---@return string
function M.text(chunks)
  local parts = {}
  for i, chunk in ipairs(chunks) do
    parts[i] = chunk[1]
  end
  return table.concat(parts)
end

return M
