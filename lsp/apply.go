package lsp

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"
)

// apply has the client make an edit.
func (s *server) apply(ctx context.Context, label string, edit *protocol.WorkspaceEdit) error {
	var answer *protocol.ApplyWorkspaceEditResult
	if !s.call(ctx, protocol.MethodWorkspaceApplyEdit, &protocol.ApplyWorkspaceEditParams{Label: &label, Edit: *edit}, &answer) {
		return errors.New("the editor does not let the server edit files")
	}
	if answer != nil && !answer.Applied {
		return fmt.Errorf("the editor did not make the edit: %s", cmp.Or(*orZero(answer.FailureReason), "it gave no reason"))
	}
	return nil
}

// editArguments carry the edit of a code action to a client that takes only commands.
type editArguments struct {
	Label string                 `json:"label"`
	Edit  protocol.WorkspaceEdit `json:"edit"`
	// Texts has a hash of each file as the edit expects it.
	Texts map[uri.URI]string `json:"texts"`
}

func (w *workspace) hashOf(u uri.URI) string {
	return identities{}.of(w.content(w.path(canonical(string(u)))).text)
}

func (w *workspace) editCommand(title string, edit *protocol.WorkspaceEdit) protocol.Command {
	args := editArguments{Label: title, Edit: *edit, Texts: map[uri.URI]string{}}
	for u := range edit.Changes {
		args.Texts[u] = w.hashOf(u)
	}
	return invocation(title, commandApplyEdit, args)
}

func applyEdit(ctx context.Context, w *workspace, _ protocol.ProgressToken, args *editArguments) (any, error) {
	for u, hash := range args.Texts {
		if w.hashOf(u) != hash {
			return nil, fmt.Errorf("%s has changed since the action was offered; ask for it again", uri.Basename(u))
		}
	}
	return nil, w.server.apply(ctx, args.Label, &args.Edit)
}
