/** One step of the tutorial: the whole program by then, and the commands that the page runs, with what they print. */
export interface Step {
  program: string;
  command: string;
  output: string;
}

/** A top-level statement's name: the module that it imports, or what it declares. */
const nameOf = (statement: string) => /^(?:import .* from |function |const )([^=(;]+)/.exec(statement)?.[1];

/** Follows the page as its reader is told to: a statement replaces the one of its name, or goes above the last line. */
export function stepsOf(page: string): Step[] {
  const steps: Step[] = [];
  const statements = new Map<string | undefined, string>();
  for (const [, language, text] of page.matchAll(/^```(js|console)\n([\s\S]*?)^```$/gm)) {
    if (language === "js") {
      for (const statement of text.split(/^(?=\w)/m)) statements.set(nameOf(statement), statement);
      continue;
    }
    const program = [...statements].sort(([a], [b]) => Number(!a) - Number(!b)).map(([, statement]) => statement);
    const [, command, output] = /^\$ (.*)\n([\s\S]*)/.exec(text);
    steps.push({ program: program.join(""), command, output });
  }
  return steps;
}
