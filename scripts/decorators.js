// AssemblyScript allows decorators on functions, and TypeScript's parser does not. So that ESLint
// and Prettier can read assembly/, each such decorator is shown to them as a comment.

const DECORATOR = /^@(inline|external)\b/gm;
const HIDDEN = /^\/\/@(inline|external)\b/gm;

export const hideDecorators = (text) => text.replace(DECORATOR, "//@$1");
export const showDecorators = (text) => text.replace(HIDDEN, "@$1");
