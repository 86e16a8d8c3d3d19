// Package scenarios holds the explorer's scenarios, a test file for each
// subject. They need the explore build tag: run them with "make explore".
package scenarios
