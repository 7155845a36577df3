/** A complex number. */
export interface Complex {
  readonly re: number;
  readonly im: number;
}

export function multiply(left: Complex, right: Complex): Complex {
  return { re: left.re * right.re - left.im * right.im, im: left.re * right.im + left.im * right.re };
}

export function divide(left: Complex, right: Complex): Complex {
  const square = right.re * right.re + right.im * right.im;
  return multiply(left, { re: right.re / square, im: -right.im / square });
}
