package match

// Branches reports whether the code so far may have several outcomes. If not,
// what follows it need not be an action: the caller can run that by itself.
func (c *Compiler) Branches() bool { return c.branched }

// TakeCode returns the code so far and starts anew, with the same registers.
func (c *Compiler) TakeCode() Code {
	code := c.Code()
	c.code = nil
	return code
}

// Closed reports whether the pattern has no variable.
func (p *Pattern) Closed() bool { return p.closed }
