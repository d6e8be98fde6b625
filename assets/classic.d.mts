/* The types of classic.mjs. components/scene.py defines the scene; only the parts that modules read are named here. */
export type Range = [number, number];
export type Point = [number, number];
export type Path = (string | number)[];

export interface Scene {
  version: number;
  model: string | null;
  own: { title: string; equations: string } | null;
  draft: string | null;
  parameters: Record<string, number>;
  tab: "explore" | "bifurcations" | "compare";
  view: Record<string, any>;
  [part: string]: any;
}

/** `kind` names an edit: the command that made it, or the path that a control set. */
export interface EditOptions {
  live?: boolean;
  kind?: string | null;
}

/** How a drawn plot maps its coordinates to pixels. In 3D there are `axes`, and no `locate`. */
export interface Projection {
  place(...point: number[]): Point;
  locate?(left: number, top: number): Point;
  box: [left: number, top: number, width: number, height: number];
  axes?: { range: Range }[];
}

export interface Plot {
  id: string;
  holder: HTMLElement;
  graph: any;
  figure: { data: any[]; layout: Record<string, any>; jobs?: any[] };
  view(): Projection | null;
}

export interface Job {
  done?: boolean;
  cancelled?: boolean;
  slices: Record<string, any>[];
}

export interface Offer {
  label: string;
  action: string;
  argument: unknown;
}

export const scene: {
  now(): Scene;
  get(path: Path): any;
  set(path: Path, value: unknown, options?: EditOptions): void;
  edit(change: (next: Scene) => unknown, options?: EditOptions): void;
  replace(next: Scene, options?: EditOptions): void;
  announce(name: string, detail?: unknown): void;
};
export const server: {
  command(name: string, argument?: unknown): void;
  post(route: string, body: unknown): Promise<any>;
  busy(): boolean;
};
export const plots: { visible(): Plot[]; chosen(): Plot[]; draw(plot: Plot): Promise<void> };
export const jobs: {
  wanted(): Job[];
  found(part: string): any[];
  everFound(part: string): any[];
  merged(figure: Plot["figure"]): Plot["figure"] & { dots: any[] };
  needOrbits(branches: Job & { request: any }): boolean;
};
export const files: { save(name: string, blob: Blob): void };
export const seeds: { add(meta: unknown, points: number[][]): void };
export const figures: Record<string, any>;
export const painter: Record<string, any>;
export const rasters: Record<string, any>;
export const Plotly: Record<string, any>;

/** What each `data-action` button does, by name. */
export const actions: Record<string, (argument?: any) => unknown>;
export function act(name: string, argument?: unknown): void;
export function notify(text: string | null, offer?: Offer): void;

/** The Dash components that `Widget` in components/widgets.py names. */
export const components: Record<string, (props: any) => unknown>;
export function element(type: unknown, props?: object | null, ...children: unknown[]): unknown;
export function useValue<Value>(read: () => Value, ...events: string[]): Value;
export const React: {
  Fragment: unknown;
  useState<State>(first: State): [State, (next: State) => void];
  useRef<Value>(first: Value): { current: Value };
  useEffect(effect: () => void | (() => void), dependencies?: unknown[]): void;
};
