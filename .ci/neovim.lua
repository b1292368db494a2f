-- Drives `rowsub lsp` from Neovim, set up just as docs/editors.md says. Run it with `nvim --headless -u NONE -S`.

local function check()
  local page = table.concat(vim.fn.readfile("docs/editors.md"), "\n")
  assert(loadstring(page:match("```lua\n(.-)```")))()
  local path = vim.fn.tempname() .. ".rsub"
  vim.fn.writefile({ 'let twice f x = f (f x)', 'let s = ("😀", twice not 1)' }, path)
  vim.cmd("edit " .. path)
  assert(vim.wait(20000, function() return #vim.diagnostic.get(0) == 1 end), "no diagnostic came")
  assert(vim.diagnostic.get(0)[1].message:match("expected `bool`"), vim.inspect(vim.diagnostic.get(0)))

  vim.api.nvim_buf_set_text(0, 1, 27, 1, 28, { "true" })
  assert(vim.wait(20000, function() return #vim.diagnostic.get(0) == 0 end), "the diagnostic stayed")
  vim.api.nvim_win_set_cursor(0, { 2, 4 })
  local _, answer = next(vim.lsp.buf_request_sync(0, "textDocument/hover", vim.lsp.util.make_position_params(0, "utf-16"), 20000))
  assert(answer.result.contents.value == "string * bool", vim.inspect(answer))
end

local passed, why = pcall(check)
print(passed and "Neovim gets diagnostics and hovers\n" or why)
vim.cmd(passed and "qall!" or "cquit")
