-- With this repository on the runtime path, Neovim 0.11 needs only vim.lsp.enable('closedform').
---@type vim.lsp.Config
return {
  cmd = { 'closedform', 'serve' },
  filetypes = { 'tex', 'plaintex', 'markdown' },
  root_markers = { '.latexmkrc', 'latexmkrc', '.git' },
}
