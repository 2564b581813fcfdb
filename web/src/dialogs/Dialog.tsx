import { signal } from '@preact/signals';
import type { ComponentChildren, JSX, VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { classes, sentence } from '../format';
import { Button, IconButton } from '../widgets';

const current = signal<VNode | null>(null);

export const openDialog = (dialog: VNode) => (current.value = dialog);
export const Dialogs = () => current.value;

interface DialogProps {
  title: string;
  lead?: string;
  isWide?: boolean;
  /** The main button. The dialog closes after it, unless `onSubmit` throws or gives 'stay'. */
  submit?: string;
  canSubmit?: boolean;
  onSubmit?(): Promise<unknown>;
  onClose?(): unknown;
  buttons?: ComponentChildren;
  children?: ComponentChildren;
}

export function Dialog(props: DialogProps) {
  const {
    title,
    lead,
    isWide,
    submit,
    canSubmit = true,
    onSubmit,
    onClose,
    buttons,
    children,
  } = props;
  const element = useRef<HTMLDialogElement>(null);
  const [error, setError] = useState('');
  const close = () => element.current?.close();
  useLayoutEffect(() => {
    element.current?.showModal();
    element.current?.querySelector<HTMLInputElement>('[data-first]')?.select();
    element.current?.querySelector<HTMLInputElement>('[data-first]')?.focus();
  }, []);

  async function send(event: Event) {
    event.preventDefault();
    setError('');
    try {
      if (canSubmit && (await onSubmit?.()) !== 'stay') close();
    } catch (refusal) {
      setError((refusal as Error).message);
    }
  }
  function closed() {
    current.value = null;
    onClose?.();
  }
  return (
    <dialog ref={element} class={classes(isWide && 'wide')} aria-label={title} onClose={closed}>
      <form onSubmit={send} onInput={() => setError('')}>
        <header>
          <h2>{title}</h2>
          <IconButton label="Close" icon="close" onClick={close} />
        </header>
        {lead && <p class="lead">{lead}</p>}
        {children}
        {error && (
          <p class="refusal" role="alert">
            {sentence(error)}
          </p>
        )}
        {submit && (
          <footer>
            {buttons ?? <Button label="Cancel" look="outlined" onClick={close} />}
            <button class="button primary" disabled={!canSubmit}>
              {submit}
            </button>
          </footer>
        )}
      </form>
    </dialog>
  );
}

interface FieldProps {
  label: string;
  value: string;
  onText(text: string): void;
  isFirst?: boolean;
  placeholder?: string;
  list?: string;
}

export function Field({ label, onText, isFirst, ...input }: FieldProps) {
  const onInput = (event: JSX.TargetedInputEvent<HTMLInputElement>) =>
    onText(event.currentTarget.value);
  return (
    <label class="field">
      <span>{label}</span>
      <input
        {...input}
        data-first={isFirst || undefined}
        spellcheck={false}
        autocomplete="off"
        onInput={onInput}
      />
    </label>
  );
}
