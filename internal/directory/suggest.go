package directory

import (
	"math/bits"
	"slices"
	"strings"
	"unicode"

	"terraform-provider-epm/internal/ident"
)

// MaxSlips is how many logins of one list are searched for a slip of the finger,
// since each costs a pass over everybody.
const MaxSlips = 20

// People are those whom a login that matches nobody may have meant.
type People struct {
	logins names
	// byAlias has each login under its own key, its address's, its number's and its appearance's.
	byAlias map[string][]string
	// byMailbox has each login under the part of its key before any @.
	byMailbox map[string][]string
}

// NewPeople indexes the logins by each form in which they may be typed. emails may be shorter than logins.
func NewPeople(logins, emails []string) *People {
	p := &People{logins: newNames(logins), byAlias: make(map[string][]string, 2*len(logins)), byMailbox: make(map[string][]string, len(logins))}
	for i, login := range p.logins {
		mailbox, _, _ := strings.Cut(login.key, "@")
		p.byMailbox[mailbox] = append(p.byMailbox[mailbox], login.name)
		aliases := []string{login.key, withoutZeros(login.key), ident.Appearance(login.name)}
		if i < len(emails) {
			aliases = append(aliases, ident.Key(emails[i]))
		}
		for n, alias := range aliases {
			if alias != "" && !slices.Contains(aliases[:n], alias) {
				p.byAlias[alias] = append(p.byAlias[alias], login.name)
			}
		}
	}
	return p
}

// Suggest maps each typed login to those that it may have meant, if any. Someone
// who is listed anyway is not the one that was missed.
func (p *People) Suggest(typed []string, listed ident.Set) map[string][]string {
	return p.suggest(typed, listed, MaxSlips)
}

// SuggestThoroughly is Suggest, with as many more searches as the number of people allows.
func (p *People) SuggestThoroughly(typed []string, listed ident.Set) map[string][]string {
	return p.suggest(typed, listed, p.thoroughSearches())
}

func (p *People) thoroughSearches() int {
	const mostComparisons = 1_000_000
	return max(MaxSlips, mostComparisons/(len(p.logins)+1))
}

// SuggestForNonMembers is SuggestThoroughly for a list in which many logins are rightly none
// of these people. unsearched counts the logins that were not searched for a slip.
func (p *People) SuggestForNonMembers(typed []string, known, listed ident.Set) (meant map[string][]string, unsearched int) {
	meant = map[string][]string{}
	var unknownSlips, knownSlips []slip
	for position, login := range typed {
		if found, _ := p.inside(login, listed); len(found) > 0 {
			meant[login] = found
			continue
		}
		s := slipOfLogin(login)
		// In a long list of staff numbers, nearly every one is a digit away from another.
		s.ignoresDigits = known.Has(login) || position >= MaxSlips
		if known.Has(login) {
			s.limit = 1 // A real person's login must be very like another to be in doubt.
			knownSlips = append(knownSlips, s)
		} else {
			unknownSlips = append(unknownSlips, s)
		}
	}

	slips := slices.Concat(unknownSlips, knownSlips)
	searched := min(len(slips), p.thoroughSearches())
	for _, s := range slips[:searched] {
		if login := p.logins.slipFor(s, listed); login != "" {
			meant[s.written] = []string{login}
		}
	}
	return meant, len(slips) - searched
}

func (p *People) suggest(typed []string, listed ident.Set, searchesLeft int) map[string][]string {
	meant := map[string][]string{}
	for _, login := range typed {
		found, _ := p.inside(login, listed)
		if len(found) == 0 && searchesLeft > 0 {
			searchesLeft--
			found = p.slip(login, listed)
		}
		if len(found) > 0 {
			meant[login] = found
		}
	}
	return meant
}

// Identify is Suggest without mere likeness: each typed login is the e-mail
// address, a wrapped form or a look-alike of those that it maps to.
func (p *People) Identify(typed []string, listed ident.Set) map[string][]string {
	meant := map[string][]string{}
	for _, login := range typed {
		if found, certain := p.inside(login, listed); certain && len(found) > 0 {
			meant[login] = found
		}
	}
	return meant
}

// AllLike returns everyone whom the typed login may have meant, not only the nearest.
// Logins that differ only in digits are different people.
func (p *People) AllLike(typed string) []string {
	pieces, _ := unwrap(typed)
	var found []string
	for _, name := range append([]string{typed}, pieces...) {
		found = append(found, p.byAlias[ident.Key(name)]...)
		found = append(found, p.byAlias[withoutZeros(name)]...)
		found = append(found, p.byAlias[ident.Appearance(name)]...)
	}
	s := slipOfLogin(typed)
	s.ignoresDigits = true
	found = append(found, p.byMailbox[s.mailbox]...) // A domain is missing, added or another one.
	found = append(found, p.byAlias[s.afterDomain]...)
	letters := letterParity(s.typed)
	for _, login := range p.logins {
		// An edit changes at most two bits, and this test spares most logins the slow one.
		if bits.OnesCount64(letters^login.letters) <= 2*s.limit && s.edits(login.key) <= s.limit {
			found = append(found, login.name)
		}
	}
	return ident.NewSet(found).Names()
}

// LookAlikes is AllLike without those that differ in digits alone, however many, such as jsmith and jsmith2.
func (p *People) LookAlikes(typed string) []string {
	withoutDigits := func(login string) string {
		return strings.Join(strings.FieldsFunc(ident.Key(login), unicode.IsDigit), "")
	}
	return slices.DeleteFunc(p.AllLike(typed), func(login string) bool { return withoutDigits(login) == withoutDigits(typed) })
}

func (p *People) inside(typed string, listed ident.Set) (found []string, certain bool) {
	if whole := p.lookUp(typed); len(whole) > 0 {
		return ident.Except(whole, listed), true
	}
	pieces, loose := unwrap(typed)
	matched := 0
	for _, piece := range pieces {
		if people := p.lookUp(piece); len(people) > 0 {
			found, matched = append(found, people...), matched+1
		}
	}
	return ident.Except(ident.NewSet(found).Names(), listed), !loose || matched == len(pieces)
}

// lookUp stops at a few, since a shared mailbox is the address of many.
func (p *People) lookUp(name string) []string {
	const most = 5
	found := p.byAlias[ident.Key(name)]
	if len(found) == 0 {
		found = p.byAlias[withoutZeros(name)]
	}
	if len(found) == 0 {
		found = p.byAlias[ident.Appearance(name)]
	}
	return slices.Sorted(slices.Values(found[:min(most, len(found))]))
}

// slipOfLogin looks inside a login that is wrapped in other text.
func slipOfLogin(written string) slip {
	login := written
	if pieces, _ := unwrap(written); len(pieces) == 1 {
		login = pieces[0]
	}
	s := newSlip(login)
	s.written = written
	return s
}

func (p *People) slip(typed string, listed ident.Set) []string {
	if login := p.logins.slipFor(slipOfLogin(typed), listed); login != "" {
		return []string{login}
	}
	return nil
}
