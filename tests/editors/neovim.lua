-- Drives Neovim through a warning, its quick fix, a hover, an insertion and the hints, as a user would.
local plugin, file = arg[1], arg[2]

local function await(what, condition)
  assert(vim.wait(180000, condition, 50), 'timed out waiting for ' .. what)
end

local function text(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), '\n')
end

local function act(filter)
  local before = text(0)
  vim.lsp.buf.code_action({ apply = true, filter = filter })
  await('an edit', function() return text(0) ~= before end)
end

local function hover()
  vim.lsp.buf.hover({ focus = false })
  await('a hover', function() return vim.b.lsp_floating_preview ~= nil end)
  local window = vim.b.lsp_floating_preview
  local shown = text(vim.api.nvim_win_get_buf(window))
  vim.api.nvim_win_close(window, true)
  vim.b.lsp_floating_preview = nil
  return shown
end

local function hints()
  return vim.tbl_map(function(hint) return hint.inlay_hint.label end, vim.lsp.inlay_hint.get({ bufnr = 0 }))
end

vim.opt.runtimepath:prepend(plugin)
vim.cmd('filetype on')
vim.lsp.enable('closedform')
vim.cmd.edit(file)

await('a warning', function() return #vim.diagnostic.get(0) == 1 end)
local warning = vim.diagnostic.get(0)[1]
local marked = vim.api.nvim_buf_get_text(0, warning.lnum, warning.col, warning.end_lnum, warning.end_col, {})
vim.api.nvim_win_set_cursor(0, { warning.lnum + 1, warning.col })
act(function(action) return action.isPreferred end)
await('the warning to go', function() return #vim.diagnostic.get(0) == 0 end)

vim.fn.search('2a_n')
local shown = hover()
for _ = 1, 100 do
  if shown:find('2ⁿ', 1, true) then break end
  shown = hover()
end
act(function(action) return action.title == 'Insert closed form' end)

await('a hint after the fixed claim and the inserted one', function() return #hints() == 2 end)

io.stdout:write(vim.json.encode({ marked = marked[1], hover = shown, text = text(0), hints = hints() }))
