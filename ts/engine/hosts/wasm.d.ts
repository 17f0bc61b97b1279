/** workerd compiles an imported .wasm file when it loads the program. */
declare module '*.wasm' {
  const module: WebAssembly.Module;
  export default module;
}
