-- With this repository on the runtime path, Neovim 0.11 needs only vim.lsp.enable('closedform').
local folder = vim.fs.dirname(vim.fs.abspath(debug.getinfo(1, 'S').source:sub(2)))

local function command()
  if vim.fn.executable('closedform') == 1 then
    return { 'closedform', 'serve' }
  end
  local python = vim.fn.executable('python3') == 1 and 'python3' or 'python'
  local home = vim.fs.joinpath(vim.fn.stdpath('data'), 'closedform')
  return { python, '-I', vim.fs.joinpath(folder, 'launch.py'), home }
end

---@type vim.lsp.Config
return {
  cmd = command(),
  filetypes = { 'tex', 'plaintex', 'markdown', 'quarto', 'rmd', 'typst' },
  root_markers = { '.latexmkrc', 'latexmkrc', '.git' },
  on_attach = function(_, buffer)
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  end,
}
