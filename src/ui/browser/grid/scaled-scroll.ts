export const rowHeight = 36;
const headerHeight = 38;

/** Below every browser's limit on an element's height, and where single precision still tells pixels apart. */
const maxHeight = 8_000_000;

/**
 * Scrolls through more pixels than an element can have. `offset` is the true distance; the scroll bar
 * stands for it in proportion, while the wheel, a finger and the keys move it pixel for pixel.
 */
export class ScaledScroll {
  offset = 0;
  #rowCount = 0;
  /** Where the element was last seen or put, which tells the browser's scrolling from our own. */
  #top = 0;
  #isTouched = false;
  #rest: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly element: () => HTMLElement | null,
    private readonly onMove: () => void,
  ) {}

  get height(): number {
    return Math.min(this.#rowCount * rowHeight, maxHeight);
  }

  get viewHeight(): number {
    return Math.max(rowHeight, (this.element()?.clientHeight ?? innerHeight) - headerHeight);
  }

  get #maxOffset(): number {
    return Math.max(0, this.#rowCount * rowHeight - this.viewHeight);
  }

  get #scale(): number {
    return this.height < maxHeight ? 1 : this.#maxOffset / (maxHeight - this.viewHeight);
  }

  /** Where to draw the row at `position`, within an element of `height`. */
  topOf(position: number): number {
    return position * rowHeight - Math.round(this.offset - this.#top);
  }

  resize(rowCount: number): void {
    this.#rowCount = rowCount;
    this.offset = Math.min(this.offset, this.#maxOffset);
  }

  reveal(position: number): void {
    const top = position * rowHeight;
    this.moveTo(Math.min(top, Math.max(this.offset, top + rowHeight - this.viewHeight)));
  }

  moveTo(offset: number): void {
    const element = this.element();
    this.offset = Math.max(0, Math.min(offset, this.#maxOffset));
    if (element) element.scrollTop = this.offset / this.#scale;
    this.#top = element?.scrollTop ?? 0;
    this.onMove();
  }

  readonly onScroll = (): void => {
    const top = this.element()?.scrollTop ?? 0;
    if (top === this.#top) return;
    const isAtEnd = top <= 0 || top >= this.height - this.viewHeight - 1;
    const follows = this.#isTouched && !isAtEnd && this.#scale > 1;
    this.offset = follows ? this.offset + top - this.#top : top * this.#scale;
    if (isAtEnd) this.offset = top <= 0 ? 0 : this.#maxOffset;
    this.offset = Math.max(0, Math.min(this.offset, this.#maxOffset));
    this.#top = top;
    if (follows) this.#realignAtRest();
    this.onMove();
  };

  readonly onTouch = (): void => {
    this.#isTouched = true;
  };

  readonly onWheel = (event: WheelEvent): void => {
    this.#isTouched = false;
    if (this.#scale === 1 || event.ctrlKey || event.shiftKey) return;
    event.preventDefault();
    const unit = [1, rowHeight, this.viewHeight][event.deltaMode] ?? 1;
    this.element()?.scrollBy(event.deltaX * unit, 0);
    this.moveTo(this.offset + event.deltaY * unit);
  };

  /** Moving the scroll bar during a fling would stop it. */
  #realignAtRest(): void {
    clearTimeout(this.#rest);
    this.#rest = setTimeout(() => {
      this.#isTouched = false;
      this.moveTo(this.offset);
    }, 400);
  }
}
