// Starts `rowsub lsp` for .rsub files, and shows the pages of its traces beside the editor.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/**
 * The server asks for a browser. A panel also works where the server runs on another machine than the window.
 * @param {{uri: string}} params
 * @returns {Promise<{success: boolean}>}
 */
async function showDocument({ uri }) {
  const page = await vscode.workspace.fs.readFile(vscode.Uri.parse(uri));
  const panel = vscode.window.createWebviewPanel("rowsub.trace", "Trace", vscode.ViewColumn.Beside, {
    enableScripts: true,
    retainContextWhenHidden: true,
  });
  panel.webview.html = Buffer.from(page).toString();
  return { success: true };
}

/**
 * @param {LanguageClient} client
 * @param {vscode.TextEditor} editor
 * @returns {Promise<void>}
 */
async function showTrace(client, editor) {
  const place = client.code2ProtocolConverter.asTextDocumentPositionParams(editor.document, editor.selection.active);
  try {
    await client.sendRequest("workspace/executeCommand", { command: "rowsub.trace", arguments: [place] });
  } catch (error) {
    vscode.window.showWarningMessage(`rowsub: ${error instanceof Error ? error.message : error}`);
  }
}

/**
 * @param {vscode.ExtensionContext} context
 * @returns {Promise<void>}
 */
exports.activate = async function (context) {
  const command = vscode.workspace.getConfiguration("rowsub").get("path", "rowsub");
  const client = new LanguageClient(
    "rowsub",
    { command, args: ["lsp"] },
    { documentSelector: [{ language: "rowsub" }], middleware: { window: { showDocument } } },
  );
  context.subscriptions.push(
    client,
    vscode.commands.registerTextEditorCommand("rowsub.showTrace", (editor) => void showTrace(client, editor)),
  );
  await client.start().catch(() => {
    vscode.window.showErrorMessage(`Cannot run "${command} lsp". Install rowsub, or give its path in the setting rowsub.path.`);
  });
};
