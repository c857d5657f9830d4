// It is run from the project's root, so that it also reaches the report's scripts.
import js from '@eslint/js';
import stylistic from '@stylistic/eslint-plugin';
import {defineConfig} from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

export default defineConfig(
  {ignores: ['**/dist', '**/generated']},
  js.configs.recommended,
  {languageOptions: {globals: globals.browser}},
  {files: ['bindings/js/{bench,tests,tools}/*.js'], languageOptions: {globals: globals.node}},
  {files: ['**/*.mts'], extends: [typescript.configs.recommended]},
  {
    files: ['**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: {parserOptions: {projectService: true, tsconfigRootDir: import.meta.dirname}},
  },
  {
    plugins: {stylistic},
    rules: {
      'eqeqeq': 'error',
      'stylistic/max-len': ['error', 120],
      'stylistic/quotes': ['error', 'single', {avoidEscape: true}],
      'stylistic/semi': 'error',
    },
  },
);
