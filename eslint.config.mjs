import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

export default typescript.config(
  { ignores: ['build/', 'build-*/', '**/target/'] },
  js.configs.recommended,
  typescript.configs.strict,
  { rules: { eqeqeq: 'error', 'prefer-const': 'error' } },
  { files: ['**/*.mjs', '**/*.js'], languageOptions: { globals: globals.node } },
  // Tests hand functions to the browser.
  { files: ['tests/page/**'], languageOptions: { globals: globals.browser } },
  // AssemblyScript looks like TypeScript, but has decorators on functions, which its parser refuses.
  { ignores: ['bindings/**/*.ts', 'examples/**/*.ts', 'tests/**/*.ts'] },
);
