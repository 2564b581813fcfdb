// The program's state, and the user's marks in it.
import type { JSX } from 'preact';
import { kept } from '../kept';
import { previewed } from '../store';
import { Pane } from '../widgets';
import { Bookmarks, Breakpoints } from './marks';
import { Memory } from './Memory';
import { Variables } from './Variables';

const TABS = { Variables, Memory, Breakpoints, Bookmarks };
type Tab = keyof typeof TABS;
const NAMES = Object.keys(TABS) as Tab[];

export const tab = kept<Tab>('tab', 'Variables');

function walkTabs({ key, currentTarget }: JSX.TargetedKeyboardEvent<HTMLElement>) {
  const step = { ArrowRight: 1, ArrowLeft: NAMES.length - 1 }[key];
  if (step === undefined) return;
  const next = currentTarget.children[
    (NAMES.indexOf(tab.value) + step) % NAMES.length
  ] as HTMLElement;
  next.focus();
  next.click();
}

export function StatePane() {
  const Content = TABS[tab.value];
  const tabs = (
    <div role="tablist" onKeyDown={walkTabs}>
      {NAMES.map((name) => (
        <button
          key={name}
          role="tab"
          aria-selected={name === tab.value}
          tabIndex={name === tab.value ? 0 : -1}
          onClick={() => (tab.value = name)}
        >
          {name}
        </button>
      ))}
    </div>
  );
  const showsState = Content === Variables || Content === Memory;
  return (
    <Pane name="State" title={tabs} previews={showsState ? previewed.value : undefined}>
      <div class="columns" role="tabpanel" aria-label={tab.value}>
        <Content />
      </div>
    </Pane>
  );
}
