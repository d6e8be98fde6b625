/* Finding the mathematics in a user's text. Only plain notation reaches MathJax: it also has commands that
 * make links, set styles, load scripts, and redefine others for the whole page.
 */

const COMMANDS = new Set(
  `alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi pi rho varrho sigma tau
  upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega
  frac dfrac tfrac binom sqrt dot ddot dddot bar hat tilde vec overline underline widehat widetilde prime partial nabla ell hbar
  sin cos tan cot sec csc arcsin arccos arctan sinh cosh tanh coth exp log ln lim limsup liminf max min sup inf det dim ker arg
  Re Im operatorname sum prod int iint oint limits infty bmod pmod
  cdot times div pm mp ast star circ bullet ldots cdots vdots ddots dots dagger top perp parallel angle
  le leq ge geq ne neq lt gt ll gg approx sim simeq equiv propto lesssim gtrsim in notin subset subseteq cup cap setminus emptyset
  to mapsto rightarrow leftarrow leftrightarrow Rightarrow Leftarrow Leftrightarrow longrightarrow implies iff uparrow downarrow
  rightleftharpoons forall exists neg land lor wedge vee mid colon
  left right big Big bigl bigr Bigl Bigr langle rangle lvert rvert lVert rVert vert Vert lfloor rfloor lceil rceil
  text textbf textit mathrm mathbf mathit mathbb mathcal mathsf displaystyle textstyle quad qquad overset underset underbrace`.split(/\s+/),
);
const ENVIRONMENT = /\\(?:begin|end)\{(?:[pbv]?matrix|cases|aligned|gathered)\}/g;
// As in Pandoc, "$5 and $6" is no formula: a dollar must hug its formula, and no digit may follow the second.
const FORMULA = /\\\$|\$\$([^]+?)\$\$|\\\[([^]+?)\\\]|\\\(([^]+?)\\\)|\$(?=\S)((?:\\.|[^\\$\n])*?(?:\\.|[^\s\\$]))\$(?!\d)/g;

/**
 * The first command in a formula that is not allowed.
 * @param {string} tex
 */
export function refusedCommand(tex) {
  const commands = tex.replace(ENVIRONMENT, " ").match(/\\(?:[a-zA-Z]+|[^])/g) ?? [];
  return commands.find((command) => /[a-zA-Z]/.test(command) && !COMMANDS.has(command.slice(1)));
}

/**
 * A text's stretches, in order. Those that are formulas have `tex`.
 * @param {string} text
 * @returns {{text: string, tex?: string, display?: boolean}[]}
 */
export function stretches(text) {
  const found = [];
  let end = 0;
  for (const match of text.matchAll(FORMULA)) {
    const [whole, dollars, brackets, ...inline] = match;
    const tex = dollars ?? brackets ?? inline[0] ?? inline[1];
    found.push({ text: text.slice(end, match.index) });
    found.push(tex ? { text: whole, tex, display: Boolean(dollars ?? brackets) } : { text: "$" });
    end = match.index + whole.length;
  }
  return [...found, { text: text.slice(end) }].filter((stretch) => stretch.text);
}
