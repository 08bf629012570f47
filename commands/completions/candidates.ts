// Finds what is being typed from the commands' own definitions.

import type { CommandUnknownOpts, Option } from "@commander-js/extra-typings";
import { buildProgram, COMMAND_NAMES } from "../cli/program.ts";
import { looksLikeFile } from "../cli/target.ts";
import { type Candidate, fileCandidates, prefixed, type Target, valueCandidates } from "./values.ts";

/** The completions of the last of the words after `vslib`. */
export async function candidatesFor(words: readonly string[]): Promise<Candidate[]> {
  const [name = "", typed = ""] = [words[0], words.at(-1)];
  const found = words.length === 1 || (name === "help" && words.length === 2)
    ? commandCandidates(await buildProgram(), typed)
    : COMMAND_NAMES.includes(name)
    ? await wordCandidates((await buildProgram([name])).commands[0]!, words.slice(1, -1), typed)
    : [];
  return found.filter(({ text }) => text.startsWith(typed));
}

function commandCandidates(program: CommandUnknownOpts, typed: string): Candidate[] {
  if (typed.startsWith("-")) return flagCandidates(program);
  return program.createHelp().visibleCommands(program).map((one) => ({ text: one.name(), about: one.description() }));
}

function flagCandidates(command: CommandUnknownOpts): Candidate[] {
  return command.createHelp().visibleOptions(command).map((one) => ({ text: one.long!, about: one.description }));
}

async function wordCandidates(command: CommandUnknownOpts, before: string[], typed: string): Promise<Candidate[]> {
  const { operands, awaited, instance } = readWords(command, before);
  const target: Target = { file: looksLikeFile(operands[0]) ? operands[0] : undefined, instance };
  const ofOption = (option: Option, text: string) =>
    option.argChoices?.map((text) => ({ text })) ??
      valueCandidates(
        option.long === "--instance" ? "INSTANCE" : /[<[](.*)[>\]]$/.exec(option.flags)![1]!,
        text,
        target,
      );
  if (awaited && (awaited.required || !typed.startsWith("-"))) return await ofOption(awaited, typed);
  if (typed.startsWith("-")) {
    const [option, value] = findOption(command, typed);
    if (!option || value === undefined || option.isBoolean()) return flagCandidates(command);
    return prefixed(`${option.long}=`, await ofOption(option, value));
  }

  const declared = command.registeredArguments;
  // `[FILE] PATTERN` may begin with either, and so may `[FILE] NAME...`, which is declared as one list.
  const slots = declared[0]?.name() === "FILE" && !declared[0].required && operands.length === 0
    ? declared.slice(0, 2)
    : [declared[operands.length] ?? declared.find(({ variadic }) => variadic)].filter((slot) => slot !== undefined);
  const lists = await Promise.all(
    slots.map((slot) => slot.argChoices?.map((text) => ({ text })) ?? valueCandidates(slot.name(), typed, target)),
  );
  const hidesFile = operands.length === 0 && declared[0]?.variadic && command.usage().includes("[FILE]");
  return [...lists.flat(), ...hidesFile ? fileCandidates(typed, looksLikeFile) : []];
}

/** The option that a word names, and its value if it is written `--flag=value`. */
function findOption(command: CommandUnknownOpts, word: string): [Option | undefined, string | undefined] {
  const [, flag, value] = /^([^=]*)(?:=(.*))?$/s.exec(word)!;
  return [command.options.find(({ long, short }) => flag === long || flag === short), value];
}

/** Commander's own parser would refuse an unfinished line. */
function readWords(
  command: CommandUnknownOpts,
  words: readonly string[],
): { operands: string[]; awaited?: Option; instance?: string } {
  const operands: string[] = [];
  let awaited: Option | undefined;
  let instance: string | undefined;
  for (const word of words) {
    let [option, value] = [awaited, word as string | undefined];
    if (word.startsWith("-") && word !== "-") [option, value] = findOption(command, word);
    else if (!awaited) operands.push(word);
    if (option?.long === "--instance") instance = value;
    awaited = option && !option.isBoolean() && (value === undefined || option.variadic) ? option : undefined;
  }
  return { operands, awaited, instance };
}
