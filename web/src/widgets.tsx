import type { ComponentChildren, JSX } from 'preact';
import { classes } from './format';

export function Icon({ name }: { name: string }) {
  return <i class={`codicon codicon-${name}`} aria-hidden="true" />;
}

interface ButtonProps {
  label: string;
  icon?: string;
  /** The label is only read out, and shown as the tooltip. */
  isIconOnly?: boolean;
  tip?: string;
  look?: 'primary' | 'outlined' | 'danger';
  pressed?: boolean;
  disabled?: boolean;
  onClick(): unknown;
}

export function Button(props: ButtonProps) {
  const { label, icon, isIconOnly, tip, look, pressed, disabled, onClick } = props;
  // aria-disabled keeps the focus on a button that its own click disables.
  return (
    <button
      type="button"
      class={classes('button', look, isIconOnly && 'square')}
      title={tip ?? (isIconOnly ? label : undefined)}
      aria-label={isIconOnly ? label : undefined}
      aria-pressed={pressed}
      aria-disabled={disabled}
      onClick={() => disabled || onClick()}
    >
      {icon && <Icon name={icon} />}
      {!isIconOnly && <span>{label}</span>}
    </button>
  );
}

export const IconButton = (props: ButtonProps) => <Button {...props} isIconOnly />;

interface PaneProps {
  name: string;
  title?: ComponentChildren;
  tools?: ComponentChildren;
  /** The node that it shows instead of the cursor. */
  previews?: string;
  children: ComponentChildren;
}

export function Pane({ name, title, tools, previews, children }: PaneProps) {
  return (
    <section
      class={classes('pane', name.toLowerCase(), previews && 'previewing')}
      aria-label={name}
    >
      <header>
        {title ?? <h2>{name}</h2>}
        {previews && (
          <span
            class="chip preview"
            title={`Showing node ${previews}. The hardware has not moved.`}
          >
            Preview
          </span>
        )}
        <div class="tools">{tools}</div>
      </header>
      {children}
    </section>
  );
}

export const Empty = ({ children }: { children: ComponentChildren }) => (
  <p class="empty">{children}</p>
);

/** A one-line field that hands its text over on Enter. */
export function Entry({ label, onEnter }: { label: string; onEnter(text: string): unknown }) {
  function onKeyDown({ key, currentTarget: input }: JSX.TargetedKeyboardEvent<HTMLInputElement>) {
    if (key !== 'Enter' || !input.value.trim()) return;
    onEnter(input.value.trim());
    input.value = '';
  }
  return (
    <input
      class="entry"
      aria-label={label}
      placeholder={label}
      spellcheck={false}
      onKeyDown={onKeyDown}
    />
  );
}
