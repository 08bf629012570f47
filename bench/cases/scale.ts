import { checkAgreement, figures, interleave, median, pathTo, ratioRow, type Row, VSLIB } from "../harness.ts";

/** How setting, building and serialising grow with the tree. */
export async function scale(quick: boolean): Promise<Row[]> {
  const side = (size: number) => () =>
    figures<"set" | "scattered" | "build" | "serialize" | "check">(
      VSLIB,
      "script",
      pathTo("subjects/scale.ts"),
      `${size}`,
      quick ? "1" : "7",
    );
  const [large, middle, small] = await interleave(quick ? 1 : 5, [side(100_000), side(10_000), side(1000)]);
  checkAgreement("scale", [...large, ...middle, ...small]);
  const perParameter = (verb: string, key: "build" | "serialize") =>
    ratioRow(
      `${verb} 100,000 parameters, against 10,000, per parameter`,
      median(large, key),
      median(middle, key),
      "µs",
      2,
    );
  return [
    ratioRow(
      "setting one parameter of 100,000, against one of 1,000",
      median(large, "set"),
      median(small, "set"),
      "µs",
      2,
    ),
    ratioRow("the same, another parameter each time", median(large, "scattered"), median(small, "scattered"), "µs", 2),
    perParameter("building", "build"),
    perParameter("serialising", "serialize"),
  ];
}
