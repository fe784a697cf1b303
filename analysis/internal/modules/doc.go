// Package modules turns the declarations of modules and views into flattened
// theory.Modules: it builds signatures, and evaluates imports, sums, renamings
// and instantiations.
//
// Sources go into an Environment, and modules come out of its Scopes. Every
// module has two layers, which are cached apart. Its shape is all that does not
// depend on statements: the flattened declarations, the signature and the
// grammar. A Module adds the statements. An edit inside an equation therefore
// keeps every shape, and the parse of every other statement.
//
// A flattened signature repeats its imports. Under a Policy, a written module is
// instead partial: it is checked against an excerpt of its imports, drawn from an
// index that importers share. An excerpt only ever shows that there is nothing to
// report. Any finding comes from the whole signature, which is made on demand.
//
// Faulty declarations are reported where they are written and then dropped or
// repaired, so a shape is always consistent and its importers have nothing to
// report again. What was lost is remembered, and mutes the errors that follow.
package modules
