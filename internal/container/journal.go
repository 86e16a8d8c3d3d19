package container

// A Journal is a stream of words with one writer. Readers neither write to it
// nor are known to it. It keeps only its last page, and each reader keeps the
// pages that it has still to read. The zero Journal is empty.
type Journal struct{ last *page }

// A page fills an allocation of 512 bytes.
type page struct {
	next    *page
	used    int32
	isFirst bool
	words   [62]uint64
}

// Append adds a word.
func (j *Journal) Append(word uint64) {
	p := j.last
	if p == nil || int(p.used) == len(p.words) {
		fresh := &page{isFirst: p == nil}
		if p != nil {
			p.next = fresh
		}
		p, j.last = fresh, fresh
	}
	p.words[p.used] = word
	p.used++
}

// A Bookmark is a reader's place in a Journal. The zero Bookmark is in none.
type Bookmark struct {
	journal *Journal
	page    *page
	at      int32
}

// Follow calls read for each word that j has gained since the last call. If it
// cannot tell, because b was in another journal or has missed the start, it
// reports false. Either way b is then at the end of j.
//
// j is nil or not empty. A journal that b has been moved from is not looked at.
func (b *Bookmark) Follow(j *Journal, read func(word uint64)) (complete bool) {
	switch {
	case j == nil:
		complete, *b = b.journal == nil, Bookmark{}
		return complete
	case b.journal == nil && j.last.isFirst:
		*b = Bookmark{j, j.last, 0}
	case b.journal != j:
		*b = Bookmark{j, j.last, j.last.used}
		return false
	}
	for {
		for _, word := range b.page.words[b.at:b.page.used] {
			read(word)
		}
		if b.at = b.page.used; b.page.next == nil {
			return true
		}
		b.page, b.at = b.page.next, 0
	}
}
