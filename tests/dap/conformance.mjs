// @vscode/debugprotocol's types are generated from the protocol's schema, so the compiler can check
// real messages against it: missing and unknown fields, types and closed sets of words.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { root, scratch } from './programs.mjs';

function typeOf({ type, event, command, success }) {
  if (type === 'response' && !success) return 'ErrorResponse';
  const name = event ?? command;
  const own = name.startsWith('everett/') ? '' : name[0].toUpperCase() + name.slice(1);
  return own + (type === 'event' ? 'Event' : 'Response');
}

/** What is wrong with these messages, as sentences. */
export function violations(messages) {
  const lines = new Set(
    messages.map((message) => {
      const plain = { ...message, seq: 1, ...(message.request_seq && { request_seq: 1 }) };
      if (typeOf(message) === 'Response') plain.body = {};
      return `(${JSON.stringify(plain)}) satisfies DebugProtocol.${typeOf(message)};`;
    }),
  );
  const types = join(root, 'node_modules/@vscode/debugprotocol/lib/debugProtocol');
  const file = join(scratch, 'traffic.ts');
  const text = [`import type { DebugProtocol } from ${JSON.stringify(types)};`, ...lines];
  writeFileSync(file, text.join('\n'));
  const options = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    types: [],
    lib: ['lib.es5.d.ts'],
  };
  return ts.getPreEmitDiagnostics(ts.createProgram([file], options)).map((fault) => {
    const line = text[fault.file?.getLineAndCharacterOfPosition(fault.start).line];
    return `${ts.flattenDiagnosticMessageText(fault.messageText, ' ')} in ${line?.slice(0, 300)}`;
  });
}
