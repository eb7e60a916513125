/** The line on which each row starts. It stores only the places where lines are passed over. */
export class LineMap {
  private readonly jumpRows: number[] = [];
  private readonly jumpLines: number[] = [];
  private rows = 0;
  private lastLine = -1;

  add(line: number): void {
    if (line !== this.lastLine + 1) {
      this.jumpRows.push(this.rows);
      this.jumpLines.push(line);
    }
    this.lastLine = line;
    this.rows++;
  }

  lineOf(row: number): number {
    const jump = this.jumpRows.findLastIndex((start) => start <= row);
    return this.jumpLines[jump] + row - this.jumpRows[jump];
  }
}
