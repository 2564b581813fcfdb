import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

export default typescript.config(
  { ignores: ['build/', 'build-*/', '**/target/', '**/dist/'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { rules: { eqeqeq: 'error', '@typescript-eslint/no-non-null-assertion': 'error' } },
  { files: ['**/*.mjs', '**/*.js'], languageOptions: { globals: globals.node } },
  // Tests hand functions to the browser.
  { files: ['tests/page/**'], languageOptions: { globals: globals.browser } },
  // AssemblyScript looks like TypeScript, but has decorators on functions, which its parser refuses.
  { ignores: ['bindings/**/*.ts', 'examples/**/*.ts', 'templates/**/*.ts', 'tests/**/*.ts'] },
);
