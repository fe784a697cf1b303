-- Lays a trace out as a table: chunks for each step, on one line or with a change on each.
local M = {}

local width = vim.api.nvim_strwidth

-- A user's column is cut to this width, to keep the states in view.
local widest_value = 30

-- Propositions whose names take more than this together are numbered.
local widest_heads = 32
local widest_legend = 70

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

---@param change maudelens.Change
---@return maudelens.Chunk[]
local function change_chunks(change)
  local place = { change.place and change.place .. ': ' or '', 'MaudeBinding' }
  if not change.before then
    return { place, { '+ ' .. change.after, 'MaudeAdded' } }
  elseif not change.after then
    return { place, { '− ' .. change.before, 'MaudeRemoved' } }
  end
  return { place, { change.before .. ' → ', 'MaudeMuted' }, { change.after, 'MaudeAdded' } }
end

---A short state, with what the last step produced and what this one rewrites marked. For
---a long one, the changes that the step makes, or just one of them.
---@param step maudelens.Step
---@param only? integer
---@return maudelens.Chunk[]
function M.state(step, only)
  local chunks = {}
  for i, piece in ipairs(step.pieces or {}) do
    local group = piece.changed and piece.redex and { 'MaudeChanged', 'MaudeRedex' }
      or piece.changed and 'MaudeChanged'
      or piece.redex and 'MaudeRedex'
      or 'Normal'
    chunks[i] = { one_line(piece.text), group }
  end
  for i, change in ipairs(not step.pieces and step.changes or {}) do
    if not only or i == only then
      chunks[#chunks + 1] = { #chunks > 0 and '   ' or '', 'Normal' }
      vim.list_extend(chunks, change_chunks(change))
    end
  end
  return #chunks > 0 and chunks or { { step.label == '' and '' or 'no change', 'MaudeMuted' } }
end

---The part of the bracket around the loop that lies beside a step.
---@param trace maudelens.Trace
---@param number integer
---@param continued boolean the line is not the step's first
---@return string
local function loop_mark(trace, number, continued)
  local first = trace.loopStart + 1
  if number == trace.violation + 1 and not continued and trace.hidden then
    return ' ✗ '
  elseif first == 0 or number < first or continued and number == #trace.steps then
    return '   '
  elseif continued then
    return '│  '
  elseif number == first then
    return number == #trace.steps and ' ↺ ' or '╭▸ '
  end
  return number == #trace.steps and '╰─ ' or '│  '
end

---@class maudelens.Table
---@field header string
---@field legend string[]
---@field row fun(number: integer, change?: integer): maudelens.Chunk[] with all changes, or one

---@param shown maudelens.Shown
---@return maudelens.Table
function M.layout(shown)
  local trace = shown.trace
  local number_format = '%' .. #tostring(#trace.steps) .. 's  '
  local label_width = #'next'
  local labels = {}
  for _, step in ipairs(trace.steps) do
    labels[step.label] = true
  end
  for label in pairs(labels) do
    label_width = math.max(label_width, width(label))
  end

  local header = { '   ', number_format:format('#') }
  local heads, legend = vim.tbl_map(one_line, trace.propositions), {}
  if width(table.concat(heads, '  ')) > widest_heads then
    for i, name in ipairs(heads) do
      local entry, last = ('P%d is %s'):format(i, name), legend[#legend]
      local fits = last and width(last .. entry) < widest_legend
      heads[i], legend[#legend + (fits and 0 or 1)] = 'P' .. i, fits and last .. ', ' .. entry or entry
    end
  end
  for _, head in ipairs(heads) do
    header[#header + 1] = head .. '  '
  end
  local widths = {} ---@type integer[]
  for i, column in ipairs(shown.columns) do
    widths[i] = width(column.term)
    for _, value in ipairs(column.values) do
      widths[i] = math.max(widths[i], math.min(width(one_line(value)), widest_value))
    end
    header[#header + 1] = pad(column.term, widths[i])
  end
  header[#header + 1] = pad('next', label_width)
  local margin = width(table.concat(header, '', 2))
  header[#header + 1] = trace.steps[1].pieces and 'state' or 'changes'

  ---@param number integer
  ---@param change? integer
  ---@return maudelens.Chunk[]
  local function row(number, change)
    local step, continued = trace.steps[number], (change or 1) > 1
    local chunks = { { loop_mark(trace, number, continued), 'MaudeLoop' } }
    if continued then
      chunks[2] = { (' '):rep(margin), 'Normal' }
      return vim.list_extend(chunks, M.state(step, change))
    end
    chunks[2] = { number_format:format(number), 'MaudeStepNumber' }
    for i, head in ipairs(heads) do
      local value = step.values[i]
      chunks[#chunks + 1] = { pad(value and '●' or '·', width(head)), value and 'MaudeTrue' or 'MaudeMuted' }
    end
    for i, column in ipairs(shown.columns) do
      chunks[#chunks + 1] = { pad(one_line(column.values[number] or ''), widths[i]), 'MaudeBinding' }
    end
    chunks[#chunks + 1] = { pad(step.label, label_width), 'MaudeLabel' }
    return vim.list_extend(chunks, M.state(step, change))
  end
  return { header = table.concat(header), legend = legend, row = row }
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
