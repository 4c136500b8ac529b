// The component that carries frames. It is a fragment of its own, so asking does not rerun the page.

export { receiveResponse as default } from "./explorer.js";
