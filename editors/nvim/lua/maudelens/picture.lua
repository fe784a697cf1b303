-- Pictures that a terminal cannot draw: the server writes a file, and the system shows it.
local client = require('maudelens.client')
local config = require('maudelens.config')
local trace = require('maudelens.trace')

local M = {}

---Opens a file in the system's viewer, and names it for where there is none.
---@param path string
local function show(path)
  local _, failure = vim.ui.open(path)
  config.notify((failure and 'nothing here can open ' or 'opening ') .. path)
end

---@param params {uri: string, format: 'html'|'dot'}
---@param on_written fun(path: string)
local function export(params, on_written)
  local path = vim.fn.tempname() .. '.' .. params.format
  params = vim.tbl_extend('force', params, { to = vim.uri_from_fname(path) })
  client.request('maudelens/export', params.uri, params, function()
    on_written(path)
  end)
end

---@param shown? maudelens.Shown
---@return string[]
local function pins_of(shown)
  local pins = {}
  for _, column in ipairs(shown and shown.columns or {}) do
    pins[#pins + 1] = column.pinned and column.term or nil
  end
  return pins
end

---Opens the shown trace as a page, on its sequence chart and at the current step.
function M.chart()
  local shown = trace.shown
  if not shown then
    return config.notify('no trace is shown; check a property first')
  end
  local choices = { format = 'html', chart = true, selected = shown.step - 1, unfolded = shown.unfolded }
  export(vim.tbl_extend('force', trace.ref(shown), choices, { pins = pins_of(shown) }), show)
end

---Opens the state graph of a property as a picture, or as DOT if there is no Graphviz.
---@param ref maudelens.PropertyRef
---@param group string what to group the states by, with && between several; or nothing
function M.graph(ref, group)
  local shown = trace.shown
  local params = {
    uri = ref.uri,
    id = ref.id,
    format = 'dot',
    pins = pins_of(shown and shown.trace.id == ref.id and shown or nil),
    group = vim.split(vim.trim(group), '%s*&&%s*', { trimempty = true }),
  }
  export(params, function(path)
    if vim.fn.executable('dot') == 0 then
      vim.cmd.split(vim.fn.fnameescape(path))
      return config.notify('install Graphviz to see this as a picture')
    end
    local picture = path:gsub('%.dot$', '.svg')
    local function on_drawn(ended) ---@param ended vim.SystemCompleted
      if ended.code == 0 then
        show(picture)
      else
        config.notify(('Graphviz did not draw %s: %s'):format(path, ended.stderr), vim.log.levels.ERROR)
      end
    end
    vim.system({ 'dot', '-Tsvg', '-o', picture, path }, { timeout = 60000 }, vim.schedule_wrap(on_drawn))
  end)
end

return M
