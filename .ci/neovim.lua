-- Drives `rowsub lsp` from Neovim, set up just as docs/editors.md says. Run it with `nvim --headless -u NONE -S`.

local function check()
  local page = table.concat(vim.fn.readfile("docs/editors.md"), "\n")
  assert(loadstring(page:match("```lua\n(.-)```")))()
  local path = vim.fn.tempname() .. ".rsub"
  vim.fn.writefile({ 'let twice f x = f (f x)', 'let s = ("😀", twice not 1)' }, path)
  vim.cmd("filetype on | syntax on | edit " .. path)
  assert(vim.bo.filetype == "rowsub", "the file type is " .. vim.bo.filetype)
  assert(vim.wait(20000, function() return #vim.diagnostic.get(0) == 1 end), "no diagnostic came")
  assert(vim.diagnostic.get(0)[1].message:match("expected `bool`"), vim.inspect(vim.diagnostic.get(0)))

  vim.api.nvim_buf_set_text(0, 1, 27, 1, 28, { "true" })
  assert(vim.wait(20000, function() return #vim.diagnostic.get(0) == 0 end), "the diagnostic stayed")
  vim.api.nvim_win_set_cursor(0, { 2, 4 })
  local _, answer = next(vim.lsp.buf_request_sync(0, "textDocument/hover", vim.lsp.util.make_position_params(0, "utf-16"), 20000))
  assert(answer.result.contents.value == "```rowsub\nstring * bool\n```", vim.inspect(answer))

  local function colour_of_let()
    local tokens = vim.lsp.semantic_tokens and vim.lsp.semantic_tokens.get_at_pos(0, 0, 0)
    return tokens and tokens[1] and tokens[1].type or vim.fn.synIDattr(vim.fn.synID(1, 1, 1), "name")
  end
  assert(vim.wait(20000, function() return colour_of_let():lower():match("keyword") ~= nil end), "`let` has no colour")

  vim.lsp.buf.rename("pair")
  assert(vim.wait(20000, function() return vim.fn.getline(2):match("^let pair =") ~= nil end), "nothing was renamed")

  vim.fn.append(2, "twi")
  local completion = { textDocument = { uri = vim.uri_from_bufnr(0) }, position = { line = 2, character = 3 } }
  _, answer = next(vim.lsp.buf_request_sync(0, "textDocument/completion", completion, 20000))
  assert(vim.bo.omnifunc ~= "" and answer.result[1].label == "twice", vim.inspect(answer))
end

local passed, why = pcall(check)
print(passed and "Neovim gets colours, diagnostics, hovers, renames and completions\n" or why)
vim.cmd(passed and "qall!" or "cquit")
