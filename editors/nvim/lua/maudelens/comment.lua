-- Toggles line comments. Maude reads `*** (` and `--- (` as the start of a comment
-- that ends at the matching bracket, so 'commentstring' has `----`. Neovim's own `gc`
-- removes only that leader, and this one removes all three.
local M = {}

---@param lines string[]
---@param pattern string
---@return boolean
local function all(lines, pattern)
  return vim.iter(lines):all(function(line)
    return not line:find('%S') or (line .. ' '):find(pattern) ~= nil
  end)
end

---@param lines string[]
---@return string[]
local function toggled(lines)
  for _, leader in ipairs({ '%-%-%-%-', '%-%-%-', '%*%*%*' }) do
    if all(lines, '^%s*' .. leader .. '%s') then
      return vim.tbl_map(function(line)
        return (line:gsub('^(%s*)' .. leader .. ' ?', '%1'))
      end, lines)
    end
  end
  local claims = all(lines, '^%s*@check%s') or all(lines, '^%s*@refute%s') or all(lines, '^%s*@test%s')
  local leader = claims and '*** ' or '---- '
  local indent = math.huge
  for _, line in ipairs(lines) do
    indent = math.min(indent, line:find('%S') or math.huge)
  end
  return vim.tbl_map(function(line)
    return line:find('%S') and line:sub(1, indent - 1) .. leader .. line:sub(indent) or line
  end, lines)
end

---The 'operatorfunc'.
function M.toggle()
  local first = vim.fn.line("'[")
  -- Unlike nvim_buf_set_lines, setline leaves marks and signs on their lines.
  vim.fn.setline(first, toggled(vim.api.nvim_buf_get_lines(0, first - 1, vim.fn.line("']"), false)))
end

---@return string keys that start the operator
function M.operator()
  vim.o.operatorfunc = "v:lua.require'maudelens.comment'.toggle"
  return 'g@'
end

return M
