/** What was typed outlives a card that closes. */
export const drafts = new Map<string, string>();

export const newThreadDraft = (projectId: string) => `new ${projectId}`;
