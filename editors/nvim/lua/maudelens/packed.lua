-- Reads the steps of a trace as the server packs them. Most fields of a step are decoded
-- when they are asked for, so a long trace takes little more memory than its packed text.
local M = {}

---@class maudelens.Packed
---@field strings string[]
---@field shapes string[][]
---@field steps string[]

---@param packed maudelens.Packed
---@param text string
---@param position integer
---@return any value
---@return integer position of the next one
local function decode(packed, text, position)
  local number, weight = 0, 1
  while text:byte(position) >= 93 do
    number, weight, position = number + (text:byte(position) - 93) * weight, weight * 32, position + 1
  end
  number, position = number + (text:byte(position) - 48) * weight, position + 1
  local tag, n = number % 4, math.floor(number / 4)
  if tag == 0 and n < 2 then
    return n == 1, position
  elseif tag == 0 then
    return n - 3, position
  elseif tag == 1 then
    return packed.strings[n + 1], position
  end
  local value, names = {}, tag == 3 and packed.shapes[n + 1] or nil
  for i = 1, names and #names or n do
    value[names and names[i] or i], position = decode(packed, text, position)
  end
  return value, position
end

---The steps, each with the numbers of its sites as `rule_site` and `strategy_site`.
---@param packed maudelens.Packed
---@return table[]
function M.steps(packed)
  local last_text, last ---@type string?, table?
  local lazily = {
    __index = function(step, field)
      if field == 'rule' or field == 'strategy' then
        return nil
      elseif step.text ~= last_text then
        last_text, last = step.text, decode(packed, step.text, 1)
      end
      return last[field]
    end,
  }
  local steps = {}
  for i, text in ipairs(packed.steps) do
    local whole = decode(packed, text, 1)
    steps[i] = { text = text, label = whole.label, rule_site = whole.rule or 0, strategy_site = whole.strategy or 0 }
    setmetatable(steps[i], lazily)
  end
  return steps
end

return M
