// Signals that outlive a reload.
import { effect, signal } from '@preact/signals';

const YEAR_SECONDS = 365 * 24 * 60 * 60;

function keep<T>(initial: T, read: () => string | null | undefined, write: (json: string) => void) {
  const value = signal(initial);
  try {
    const json = read();
    if (json) value.value = JSON.parse(json);
    effect(() => write(JSON.stringify(value.value)));
  } catch {
    // Where storage is switched off, the value lasts until the reload.
  }
  return value;
}

/** For this tab. */
export function kept<T>(name: string, initial: T) {
  return keep(
    initial,
    () => sessionStorage.getItem(name),
    (json) => sessionStorage.setItem(name, json),
  );
}

/** For this browser. It is a cookie, since each run has its own port and so its own storage. */
export function preference<T>(name: string, initial: T) {
  const prefix = `everett-${name}=`;
  const find = () => document.cookie.split('; ').find((cookie) => cookie.startsWith(prefix));
  return keep(
    initial,
    () => decodeURIComponent(find()?.slice(prefix.length) ?? ''),
    (json) => {
      document.cookie = `${prefix}${encodeURIComponent(json)}; max-age=${YEAR_SECONDS}; samesite=strict`;
    },
  );
}
