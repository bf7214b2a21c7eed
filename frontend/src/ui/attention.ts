let actions = 0;
for (const type of ["pointerdown", "keydown"]) addEventListener(type, () => actions++, true);

/**
 * For work that wants the focus when it is done. The function tells whether the user has turned to
 * something else by then: taking the focus would close their menu, or cut off their typing.
 */
export function watchAttention(): () => boolean {
  const [actionsThen, focusedThen] = [actions, document.activeElement];
  return () =>
    actions !== actionsThen &&
    document.activeElement !== focusedThen &&
    document.activeElement !== document.body;
}
